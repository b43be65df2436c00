import fs from 'node:fs';
import type {Config} from '../config/load.ts';
import {Engine, type EngineOptions} from '../engine/engine.ts';
import {compileExtractRegex, type FieldExtractor} from '../query/extract/regex.ts';
import {displayZoneOf, scopeOf} from '../query/scope.ts';
import {timeOfLine} from '../reading/line-time.ts';
import {prepareReaders} from '../reading/reader.ts';
import type {ReadingPlan} from '../records/types.ts';
import type {DiscoveryOptions} from '../sources/discovery/places.ts';
import {createSources} from '../sources/index.ts';
import {isPathName} from '../sources/kinds.ts';
import type {TimeWindow} from '../sources/time-window.ts';
import {type Source, type SourceOptions, UNREADABLE} from '../sources/types.ts';
import {cleanLine} from '../support/clean.ts';
import {attempt, causeOf, UsageError} from '../support/errors.ts';
import {isPipe} from './await-pipe.ts';
import type {fileFlags, generalFlags, readingFlags, streamFlags} from './flags/common.ts';
import {warn} from './lifetime.ts';
import {ownFileTest} from './own-files.ts';
import type {FlagValues} from './types.ts';

export type SessionFlags = FlagValues<
	typeof generalFlags & typeof readingFlags & typeof fileFlags & typeof streamFlags
>;

export type SessionOptions = Omit<EngineOptions, 'sources' | 'reader'> & {
	readonly resume?: SourceOptions['resume'];
	/** Paths that this run writes. They and their rotations are never picked up from a directory. It may grow. */
	readonly ownFiles?: readonly string[];
	/** How far back sources read, where the screen can widen it. */
	readonly window?: TimeWindow | undefined;
	/** Instead of those that the arguments name. */
	readonly sources?: readonly Source[] | ((options: DiscoveryOptions) => Promise<Source[]>);
};

/** An engine over the sources on the command line, with the common flags applied. */
export async function openEngine(
	input: readonly string[],
	flags: SessionFlags,
	config: Config,
	options: SessionOptions,
): Promise<Engine> {
	const reader = {
		format: flags.format,
		timeZone: flags.tz,
		displayZone: displayZoneOf(flags),
		extract: extractorsOf(flags, config),
		dateOrder: flags.dateOrder as ReadingPlan['dateOrder'],
		statedLevels: flags.statedLevels,
		customFormats: config.formats,
		customMessages: config.messages,
		durations: config.durations,
	};
	await prepareReaders(reader);
	const scope = scopeOf(flags);
	const sourceOptions = {
		...flags,
		follow: options.follow,
		tailFirst: options.store !== undefined,
		window: options.window,
		ordered: options.backlog === 'ordered',
		earliest: scope.since,
		latest: scope.until,
		timeOf: (line: Buffer, modified?: number, timeZone?: string) =>
			timeOfLine(line, {...reader, modified, timeZone: reader.timeZone ?? timeZone}),
		resume: options.resume,
		kafka: config.kafka,
		isOwnFile: ownFileTest(options.ownFiles ?? []),
	};
	const given = typeof options.sources === 'function' ? await options.sources(sourceOptions) : options.sources;
	const sources = given ?? (await createSources(sourceNames(input, flags), sourceOptions));
	if (sources.length === 0) {
		throw new UsageError('no source: name a file or directory, or pipe something in; see logvisor --help');
	}

	return new Engine({scope, ...options, seeks: options.seeks && !flags.readAll, sources, reader});
}

/** The configuration's `fields`, and then those of `--extract`. */
export function extractorsOf({extract = []}: SessionFlags, {fields = []}: Config): FieldExtractor[] {
	for (const regex of extract) {
		try {
			compileExtractRegex(regex);
		} catch (error) {
			throw new UsageError(`--extract: ${causeOf(error)}`);
		}
	}

	return [...fields, ...extract.map(regex => ({regex}))];
}

/** What was named, or else piped stdin. */
export function sourceNames(input: readonly string[], flags: SessionFlags): string[] {
	const names = [...(flags.input ?? []), ...input];
	const namesNothing = names.length === 0 && !flags.exec && !flags.connect;
	return namesNothing && (isPipe('-') || fs.fstatSync(0).isFile()) ? ['-'] : names;
}

/** Whether the arguments name anything more than one file or one pipe. */
export function mayHaveSeveralSources(input: readonly string[], flags: SessionFlags): boolean {
	const [name, ...others] = sourceNames(input, flags);
	if (name === undefined || others.length > 0 || flags.exec || flags.connect) {
		return true;
	}

	return name !== '-' && !attempt(() => fs.statSync(name).isFile());
}

/** Only local files, directories and globs are sure to give the same records a second time. */
export function canReadAgain(input: readonly string[], flags: SessionFlags): boolean {
	const isOnDisk = (name: string): boolean =>
		isPathName(name) && name !== '-' && !name.startsWith('/dev/') && !isPipe(name);
	return !flags.exec && !flags.connect && sourceNames(input, flags).every(isOnDisk);
}

/** For commands without a screen: says on stderr what is skipped or fails. A failed source makes the exit status 1. */
export function reportTrouble(engine: Engine): void {
	engine.onNotice(text => warn(cleanLine(text)));
	engine.onStatus(({name, state, cause}) => {
		if (state === 'failed') {
			process.exitCode = 1;
			warn(cleanLine(`${name}: ${cause ?? state}`));
		} else if (state !== 'reading' && state !== 'ended' && !cause?.startsWith(UNREADABLE)) {
			// An unreadable file of a directory has had a notice already, and those are bounded in number.
			warn(cleanLine(`${name}: ${state}${cause ? `: ${cause}` : ''}`));
		}
	});
}
