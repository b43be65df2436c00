import path from 'node:path';
import type {Alerting} from '../alerts/alerting.ts';
import {digest} from '../alerts/message.ts';
import type {Metrics} from '../alerts/metrics/index.ts';
import {announceWatch} from '../alerts/presence.ts';
import {AlertRunner} from '../alerts/runner.ts';
import type {AlertSettings} from '../alerts/settings.ts';
import {stateFile} from '../alerts/state/location.ts';
import {lockState} from '../alerts/state/lock.ts';
import {loadState, Resumption, resumeOptions} from '../alerts/state/resume.ts';
import {StateSaver} from '../alerts/state/saver.ts';
import {type Config, defaultConfigFile, loadConfig, ownFiles} from '../config/load.ts';
import type {Engine} from '../engine/engine.ts';
import {isPathName} from '../sources/kinds.ts';
import type {Address} from '../sources/network/address.ts';
import {cleanLine} from '../support/clean.ts';
import {debug} from '../support/debug.ts';
import {parseDuration, SECOND} from '../support/duration.ts';
import {causeOf, UsageError} from '../support/errors.ts';
import {plural} from '../support/numbers.ts';
import {tuneForFollowing} from '../support/tune.ts';
import type {watchFlags} from './flags/own.ts';
import {overdue, ringBell, warn} from './lifetime.ts';
import {extractorsOf, openEngine, reportTrouble, type SessionFlags, sourceNames} from './session.ts';
import type {FlagValues} from './types.ts';

type WatchFlags = SessionFlags & FlagValues<typeof watchFlags>;

const SOURCES_STOP_MS = SECOND;

export async function run(input: readonly string[], flags: WatchFlags, signal: AbortSignal): Promise<void> {
	const stopTimeout = parseDuration(flags.stopTimeout ?? '5s');
	if (stopTimeout === undefined) {
		throw new UsageError('--stop-timeout needs a span, such as 5s');
	}

	const onHangUp = catchHangUps();
	const server = flags.metrics === undefined ? undefined : await import('../alerts/metrics/server.ts');
	const address = server?.parseListenAddress(flags.metrics!);
	let config = await loadRules(flags.config, server !== undefined);
	// Without a configuration there is nothing but metrics, and the address tells one watch from another.
	const configFile = config.file ?? `/metrics/${flags.metrics}`;
	const file = stateFile(flags.state, configFile);
	process.once('exit', await lockState(file, say));
	announceWatch(configFile);
	const loaded = loadState(file, say);
	const saved = loaded?.state;
	const sources = sourceNames(input, flags).map(name => (isPathName(name) ? path.resolve(name) : name));
	const written = [...ownFiles(config), file];
	const engine: Engine = await openEngine(input, flags, config, {
		follow: true,
		// At a first start, alerts do not wait for what the files hold, and it is read only if a rule learns from it.
		backlog: saved ? 'ordered' : 'behind',
		wantsBacklog: () => saved !== undefined || alerting.rules.learns,
		resume: saved && resumeOptions(saved, sources),
		ownFiles: written,
	});
	const resumption = loaded && new Resumption(loaded, engine, (from, to) => alerting.rules.renameSource(from, to));
	let isAnnounced = false;
	const runner: AlertRunner = new AlertRunner(config, engine, {
		resume: resumption,
		servesMetrics: address !== undefined,
		onMessage: ({title}) => say(title),
		notice: say,
		bell: ringBell,
		// A message that has left is always in the state, and so has the same id if it leaves again.
		beforeSending(): void {
			saver.saveIfDue();
			if (!isAnnounced && !engine.stopped && engine.caughtUp && !alerting.rules.time.catchingUp) {
				isAnnounced = true;
				saver.save();
				say(`watching ${plural(engine.channelCount, 'source')} with ${summaryOf(config)}; state in ${file}`);
			}
		},
	});
	const alerting: Alerting = runner.alerting;
	const saver = new StateSaver({file, engine, alerting, saved, sources, notice: say});
	reportTrouble(engine);
	const metrics = address && (await startMetrics(address, config, engine, alerting));
	onHangUp(async () => {
		config = await reload(config, runner, metrics);
		engine.setExtractors(extractorsOf(flags, config));
		written.push(...ownFiles(config).filter(name => !written.includes(name)));
		saver.save();
	});

	let deadline: number | undefined;
	signal.addEventListener('abort', () => {
		deadline = performance.now() + stopTimeout;
	});
	tuneForFollowing();
	await resumption?.relearn(alerting.rules, signal);
	if (saved) {
		// Whether saving works must be known before the first message gets its id.
		saver.save();
	}

	runner.start();
	await Promise.race([engine.run(signal), overdue(signal, Math.min(SOURCES_STOP_MS, stopTimeout))]);
	await runner.stop(deadline === undefined ? stopTimeout : deadline - performance.now());
	saver.save();
	reportStop(alerting, saver, signal);
}

async function startMetrics(
	address: Address,
	config: AlertSettings,
	engine: Engine,
	alerting: Alerting,
): Promise<Metrics> {
	const [{Metrics}, {serveMetrics}] = await Promise.all([
		import('../alerts/metrics/index.ts'),
		import('../alerts/metrics/server.ts'),
	]);
	const metrics = new Metrics(config.metrics ?? [], alerting, () => engine.channels);
	engine.onSettled(batch => metrics.add(batch));
	say(`serving ${await serveMetrics(address, metrics)}`);
	return metrics;
}

function reportStop(alerting: Alerting, saver: StateSaver, signal: AbortSignal): void {
	const {undelivered} = alerting.outbox;
	const fate = saver.fault ? 'lost' : 'kept for the next start';
	const rest = undelivered > 0 ? `; ${plural(undelivered, 'undelivered message')} ${fate}` : '';
	say(`stopped${signal.aborted ? '' : ', as every source has ended'}${rest}`);
	// A source that failed weeks ago does not make an orderly stop a failure.
	const incomplete = !signal.aborted && (undelivered > 0 || Boolean(process.exitCode));
	process.exitCode = saver.fault || incomplete ? 1 : 0;
}

export function summaryOf({alerts, reports, subscribers}: Config): string {
	const counts = {alert: alerts.length, report: reports.length, subscriber: Object.keys(subscribers).length};
	return Object.entries(counts)
		.map(([noun, count]) => plural(count, noun))
		.join(', ');
}

function say(text: string): void {
	debug('watch', text);
	warn(cleanLine(text));
}

async function loadRules(named: string | undefined, servesMetrics: boolean): Promise<Config> {
	const config = await loadConfig(named);
	if (servesMetrics) {
		return config;
	}

	if (config.file === undefined) {
		throw new UsageError(`watch needs a configuration: give --config FILE, or write ${defaultConfigFile()}`);
	}

	if (config.alerts.length + config.reports.length === 0) {
		throw new UsageError(`${config.file}: alerts: is missing; watch needs at least one alert or report, or --metrics`);
	}

	return config;
}

/** From now on SIGHUP no longer ends the process. Each is handled in turn, also one from before the handler is given. */
function catchHangUps(): (handler: () => Promise<void>) => void {
	let start: (handler: () => Promise<void>) => void;
	const given = new Promise<() => Promise<void>>(resolve => {
		start = resolve;
	});
	let last = Promise.resolve();
	process.on('SIGHUP', () => {
		last = last.then(async () => (await given)());
	});
	return start!;
}

async function reload(old: Config, runner: AlertRunner, metrics: Metrics | undefined): Promise<Config> {
	let config: Config;
	try {
		config = await loadRules(old.file, metrics !== undefined);
	} catch (error) {
		warn(`${causeOf(error)}\nnot reloaded: the old configuration stays in force`);
		return old;
	}

	runner.configure(config);
	metrics?.configure((config as AlertSettings).metrics ?? []);
	say(`reloaded ${config.file ?? 'no configuration'}: ${summaryOf(config)}`);
	if (digestOfReading(old) !== digestOfReading(config)) {
		say('changes outside fields, subscribers, alerts, reports and metrics take effect at the next start');
	}

	return {
		...old,
		fields: config.fields,
		subscribers: config.subscribers,
		alerts: config.alerts,
		reports: config.reports,
	};
}

/** Stands for the sections that decide how logs are read. */
function digestOfReading(config: Config): string {
	const reloaded = ['fields', 'mute', 'filters', 'subscribers', 'alerts', 'reports', 'metrics', 'generator', 'file'];
	return digest(Object.entries(config).filter(([key]) => !reloaded.includes(key)));
}
