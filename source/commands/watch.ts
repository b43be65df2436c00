import {loadConfig} from '../config/load.ts';
import {Failure} from '../support/errors.ts';
import type {SessionFlags} from './session.ts';

export async function run(_input: readonly string[], flags: SessionFlags): Promise<void> {
	await loadConfig(flags.config);
	throw new Failure('watch is not implemented yet');
}
