import {attempt, attemptsFor} from '../alerts/delivery/attempt.ts';
import {type AlertMessage, groupLabel} from '../alerts/message.ts';
import {Replay} from '../alerts/replay.ts';
import {recipientsOf, type Subscriber} from '../alerts/subscribers/kind.ts';
import {testMessage} from '../alerts/test-message.ts';
import {type Config, defaultConfigFile, loadConfig, ownFiles} from '../config/load.ts';
import {displayZoneOf} from '../query/scope.ts';
import {cleanJson, cleanLine} from '../support/clean.ts';
import {ClockText} from '../support/clock-text.ts';
import {Failure, UsageError} from '../support/errors.ts';
import {formatCount, plural} from '../support/numbers.ts';
import {redact} from '../support/secrets.ts';
import type {checkFlags} from './flags/own.ts';
import {ringBell, warn} from './lifetime.ts';
import {openEngine, reportTrouble, type SessionFlags} from './session.ts';
import {Stdout} from './stdout.ts';
import type {FlagValues} from './types.ts';
import {summaryOf} from './watch.ts';

type CheckFlags = SessionFlags & FlagValues<typeof checkFlags>;

const GROUPS_SHOWN = 3;

export async function run(input: readonly string[], flags: CheckFlags, signal: AbortSignal): Promise<void> {
	const [stray] = [...input, ...(flags.input ?? [])];
	if (!flags.replay && stray !== undefined) {
		throw new UsageError(`check does not know what "${stray}" is: write --config FILE, or --replay LOG`);
	}

	if (flags.json && (!flags.replay || flags.send)) {
		throw new UsageError('--json goes with --replay alone');
	}

	const config = await loadConfig(flags.config);
	if (config.file === undefined) {
		throw new UsageError(`nothing to check: give --config FILE, or write ${defaultConfigFile()}`);
	}

	if (!flags.json) {
		print(`${config.file} is valid: ${summaryOf(config)}`);
	}

	if (!flags.replay && isBlind(config)) {
		warn('no rule has down or silence, so nobody is told when a source is missing, unreadable or quiet');
	}

	if (flags.send) {
		await sendTests(config, signal);
	}

	if (flags.replay) {
		await replay([...flags.replay, ...input], flags, config, signal);
	}
}

function isBlind({alerts}: Config): boolean {
	return alerts.length > 0 && !alerts.some(({kind}) => kind === 'down' || kind === 'silence');
}

async function sendTests(config: Config, signal: AbortSignal): Promise<void> {
	const subscribers = Object.entries(config.subscribers);
	if (subscribers.length === 0) {
		throw new UsageError(`${config.file}: subscribers: is missing, so --send has nobody to send to`);
	}

	await Promise.all(subscribers.map(([name, subscriber]) => sendTest(name, subscriber, signal)));
}

async function sendTest(name: string, subscriber: Subscriber, stop: AbortSignal): Promise<void> {
	const all = recipientsOf(subscriber);
	const message = testMessage(name);
	const attempts = attemptsFor(subscriber, all).map(recipients =>
		attempt(subscriber, message, {recipients, bell: ringBell, stop}),
	);
	const faults = (await Promise.all(attempts)).flatMap(found => [...found]);
	for (const [recipient, fault] of faults) {
		process.exitCode = 1;
		warn(cleanLine(`${name}: not delivered${all.length > 1 ? ` to ${recipient}` : ''}: ${fault.message}`));
	}

	if (faults.length === 0) {
		print(`${name}: sent`);
	}
}

async function replay(logs: readonly string[], flags: CheckFlags, config: Config, signal: AbortSignal): Promise<void> {
	if (config.alerts.length === 0) {
		throw new UsageError(`${config.file}: alerts: is missing, so --replay has nothing to try`);
	}

	const engine = await openEngine(logs, flags, config, {follow: false, backlog: 'ordered', ownFiles: ownFiles(config)});
	const clockText = new ClockText(displayZoneOf(flags));
	const stdout = new Stdout();
	const notices = new Set<string>();
	let fired = 0;
	const player = new Replay(config, {
		timeZone: displayZoneOf(flags),
		notice: text => notices.add(text),
		onMessage(message): void {
			fired += Number(message.type === 'firing');
			void stdout.write(flags.json ? `${cleanJson(message)}\n` : describe(message, clockText));
		},
	});
	reportTrouble(engine);
	engine.onSettled(batch => {
		player.add(batch);
		return stdout.write('');
	});
	await engine.run(signal);
	player.rules.flush();
	stdout.flush();

	const {records, undated} = player;
	for (const text of [...engine.fieldCheck.notes(), ...player.fields.notes(), ...notices]) {
		warn(cleanLine(text));
	}

	if (records > 0 && undated === records) {
		throw new Failure('no record states a time, so there is no log time to replay by');
	}

	if (undated > 0) {
		warn(`${formatCount(undated)} of the records state no time; each counts with the last before it that does`);
	}

	if (!flags.json && (records > 0 || !process.exitCode)) {
		const open = [...new Set(player.rules.firing.map(({rule}) => rule))];
		const rest = open.length > 0 ? `; still firing at the end: ${open.join(', ')}` : '';
		print(
			`${plural(fired, 'alert')} would have fired in ${signal.aborted ? 'the first ' : ''}${plural(records, 'record')}${rest}`,
		);
	}
}

function describe({type, time, title, groups}: AlertMessage, clockText: ClockText): string {
	const shown = type === 'firing' ? groups.slice(0, GROUPS_SHOWN) : [];
	const lines = shown.map(group => `${formatCount(group.count)}x ${groupLabel(group)}`);
	const details = lines.map(line => `    ${cleanLine(line)}\n`);
	return `${clockText.full(Date.parse(time))} ${title}\n${details.join('')}`;
}

function print(text: string): void {
	process.stdout.write(`${cleanLine(redact(text))}\n`);
}
