import path from 'node:path';
import tty from 'node:tty';
import {type Config, loadConfig, ownFiles} from '../config/load.ts';
import {compileScope, scopeOf} from '../query/scope.ts';
import {SSH_PREFIX} from '../sources/kinds.ts';
import {lastingName} from '../sources/short-names.ts';
import {TimeWindow} from '../sources/time-window.ts';
import {reserveReadingMemory} from '../spans/limits.ts';
import {Store} from '../store/store.ts';
import {sleep} from '../support/backoff.ts';
import {DAY} from '../support/duration.ts';
import {UsageError} from '../support/errors.ts';
import {parseSize} from '../support/numbers.ts';
import {stateDirectory} from '../support/paths.ts';
import {redact} from '../support/secrets.ts';
import {tuneForFollowing} from '../support/tune.ts';
import {Terminal} from '../terminal/terminal.ts';
import type {MonitorArguments} from '../ui/workspace.ts';
import {awaitFirstText, isPipe} from './await-pipe.ts';
import type {monitorFlags} from './flags/own.ts';
import {readingWords} from './flags/words.ts';
import {helpOf} from './help.ts';
import {monitor} from './index.ts';
import {warn} from './lifetime.ts';
import type {PrintFlags} from './print/index.ts';
import {openEngine, type SessionOptions, sourceNames} from './session.ts';
import {themeFor} from './theme.ts';
import type {FlagValues} from './types.ts';

export type MonitorFlags = PrintFlags & FlagValues<typeof monitorFlags>;

/** Sources that take the place of named ones, and how far back they are read. */
type OwnSources = {readonly sources?: SessionOptions['sources']; readonly window?: TimeWindow};

const wholeMachine = new RegExp(`^${SSH_PREFIX}[^/]+$`, 'i');
const SMALLEST_HISTORY = 1024 * 1024;
const SOURCES_DEADLINE_MS = 500;
const ALERTS_DEADLINE_MS = 1000;

export async function run(input: readonly string[], flags: MonitorFlags, signal: AbortSignal): Promise<void> {
	const names = sourceNames(input, flags);
	const namesNothing = names.length === 0 && !flags.exec && !flags.connect;
	if (namesNothing && tty.isatty(0) && tty.isatty(1) && !flags.json) {
		const {discover} = await import('./discover.ts');
		await runMonitor(input, flags, await loadConfig(flags.config), signal, discover(scopeOf(flags).since));
	} else if (namesNothing) {
		process.stdout.write(helpOf(monitor));
	} else if (!tty.isatty(1) || flags.json) {
		await (await import('./print/index.ts')).run(input, flags, signal);
	} else if (names.includes('-') && tty.isatty(0)) {
		throw new UsageError('stdin is the keyboard; pipe a log in, as in: journalctl -f | logvisor');
	} else {
		await runMonitor(input, flags, await loadConfig(flags.config), signal);
	}
}

/** Shows the monitor until the user quits, the signal is aborted or the terminal is gone. */
export async function runMonitor(
	input: readonly string[],
	flags: MonitorFlags,
	config: Config,
	signal: AbortSignal,
	own: OwnSources = {},
): Promise<void> {
	const scope = scopeOf(flags);
	const {sources} = own;
	const names = sources ? [] : sourceNames(input, flags);
	const window = names.some(name => wholeMachine.test(name))
		? new TimeWindow(scope.since ?? Date.now() - DAY)
		: own.window;
	// A wrong query is refused before the screen is taken.
	compileScope(scope);
	const store = new Store(historyOf(flags));
	const written = ownFiles(config);
	// The screen applies the scope itself, so that it can be cleared and alerts see everything.
	const options = {follow: true, backlog: 'behind', store, scope: {}, ownFiles: written, sources, window} as const;
	// Its memory sets off a full collection, and so does that of Ink's layout engine. Taken together, they need only one.
	reserveReadingMemory();
	const [engine, {showMonitor, inkReady}] = await Promise.all([
		openEngine(input, flags, config, options),
		import('../ui/screen.tsx'),
	]);
	await inkReady;

	const terminal = new Terminal();
	const alerting =
		config.alerts.length + config.reports.length > 0
			? new (await import('../alerts/monitor/index.ts')).MonitorAlerts({config, engine, bell: () => terminal.bell()})
			: undefined;
	const stop = new AbortController();
	const stopped = new Promise(resolve => stop.signal.addEventListener('abort', resolve));
	const quit = (): void => stop.abort();
	terminal.on('gone', quit);
	signal.addEventListener('abort', quit);
	if (signal.aborted) {
		quit();
	}

	const hasOnlyPipes = names.length > 0 && names.every(isPipe) && !flags.exec && !flags.connect;
	const deferred = hasOnlyPipes ? terminal.defer() : undefined;
	if (flags.exec || names.some(isPipe)) {
		terminal.keepRawMode();
	}

	const shown = showMonitor(terminal, {
		engine,
		store,
		scope,
		window,
		config,
		resume: flags.resume,
		invocation: invocationOf(Array.isArray(sources) ? ['demo'] : names.map(lastingName), flags),
		storeDirectory: path.join(stateDirectory(), 'monitor'),
		quit,
		warn,
		theme: themeFor(flags),
		alerts: alerting && (() => alerting.status()),
		openRuleTarget: async () => (await import('./rule-target.ts')).openRuleTarget(names, flags),
		claim: file => written.push(file),
	});
	tuneForFollowing();
	const running = engine.run(stop.signal);
	if (deferred) {
		await awaitFirstText(store, Promise.race([stopped, running]));
		if (!stop.signal.aborted) {
			deferred.resume();
		}
	}

	// The screen stays when the sources have ended, but not when one has crashed.
	await Promise.race([stopped, shown, running.then(() => stopped)]);
	await terminal.close();
	await Promise.all([Promise.race([running, sleep(SOURCES_DEADLINE_MS)]), alerting?.stop(ALERTS_DEADLINE_MS)]);
}

function invocationOf(names: readonly string[], flags: MonitorFlags): MonitorArguments {
	const {exec = [], connect = [], config} = flags;
	const others = [...exec.map(command => `--exec=${command}`), ...connect.map(address => `--connect=${address}`)];
	return {
		sources: [...names, ...others.map(redact)],
		flags: readingWords({...flags, extract: [], config: config && path.resolve(config)}),
	};
}

function historyOf({history}: MonitorFlags): number | undefined {
	const size = history === undefined ? undefined : (parseSize(history) ?? 0);
	if (size !== undefined && size < SMALLEST_HISTORY) {
		throw new UsageError(`--history needs a size of at least 1MB, such as 64MB, not "${history}"`);
	}

	return size;
}
