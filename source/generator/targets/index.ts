import {UsageError} from '../../support/errors.ts';
import {openFile} from './file.ts';
import type {Target, TargetOptions} from './types.ts';

const schemes: Readonly<Record<string, () => Promise<{open(name: string, options: TargetOptions): Promise<Target>}>>> =
	{
		tcp: () => import('./tcp.ts'),
		kafka: () => import('./kafka.ts'),
	};

export async function openTarget(name: string, options: TargetOptions): Promise<Target> {
	const scheme = /^([a-z][a-z\d+]*):\/\//i.exec(name)?.[1]?.toLowerCase();
	if (scheme === undefined) {
		return openFile(name, options);
	}

	if (!Object.hasOwn(schemes, scheme)) {
		throw new UsageError(`cannot write to ${scheme}://; a target is a file, -, tcp://… or kafka://…`);
	}

	return (await schemes[scheme]!()).open(name, options);
}
