import path from 'node:path';
import {isWatched} from '../alerts/presence.ts';
import type {RuleTarget} from '../alerts/proposal/draft.ts';
import {extendConfig} from '../config/extend.ts';
import {type Config, defaultConfigFile, loadConfig} from '../config/load.ts';
import {JOURNAL_PREFIX} from '../sources/kinds.ts';
import {stateDirectory} from '../support/paths.ts';
import {withoutUrlPasswords} from '../support/secrets.ts';
import {commandLine} from '../support/shell.ts';
import {readingWords} from './flags/words.ts';
import type {SessionFlags} from './session.ts';

const NEW_SUBSCRIBER = 'file';
/** `watch` does not look for the machine's logs by itself. */
const MACHINE_SOURCES = [JOURNAL_PREFIX, '/var/log'];

/** The configuration that the monitor adds a rule to, as it is now. `sources` are the names on the command line. */
export async function openRuleTarget(sources: readonly string[], flags: SessionFlags): Promise<RuleTarget> {
	const file = path.resolve(flags.config ?? defaultConfigFile());
	const config = await loadConfig(flags.config);
	const subscribers = Object.keys(config.subscribers);
	const newSubscriberFile = subscribers.length === 0 ? path.join(stateDirectory(), 'alerts.jsonl') : undefined;
	const available = newSubscriberFile ? [NEW_SUBSCRIBER] : subscribers;
	return {
		file,
		ruleNames: config.alerts.map(({name}) => name),
		subscribers: available,
		newSubscriberFile,
		usualNotify: commonestNotify(config) ?? available,
		watchCommand: watchCommand(file, sources, flags),
		isWatched: () => isWatched(file),
		add: (rule, extractors) =>
			extendConfig(file, ({fields = [], subscribers: present}) => {
				const missing = extractors.filter(({regex}) => !fields.some(field => field.regex === regex));
				const needsSubscriber = newSubscriberFile !== undefined && Object.keys(present).length === 0;
				return {
					...(missing.length > 0 && {fields: missing}),
					...(needsSubscriber && {subscribers: {[NEW_SUBSCRIBER]: {file: newSubscriberFile}}}),
					alerts: [{...rule, notify: rule.notify.length === 1 ? rule.notify[0] : rule.notify}],
				};
			}),
	};
}

function commonestNotify({alerts}: Config): readonly string[] | undefined {
	const uses = (list: readonly string[]): number => alerts.filter(({notify}) => notify.join() === list.join()).length;
	return alerts.map(({notify}) => notify).sort((a, b) => uses(b) - uses(a))[0];
}

function watchCommand(file: string, sources: readonly string[], flags: SessionFlags): string {
	const namesNothing = sources.length === 0 && !flags.exec && !flags.connect;
	const named = namesNothing ? MACHINE_SOURCES : sources.map(withoutUrlPasswords);
	const command = commandLine(['logvisor', 'watch', ...readingWords({...flags, config: file, extract: []}), ...named]);
	return sources.includes('-') ? `YOUR-COMMAND | ${command}` : command;
}
