import type {Key} from '../../terminal/keys.ts';
import type {Monitor} from '../model/monitor.ts';
import {keySections} from './table.ts';
import type {Binding, KeyContext} from './types.ts';

const bindings = keySections.flatMap(section => section.bindings);
const overPrompts: readonly Key[] = ['ctrl-c', 'ctrl-z', 'ctrl-l', 'f10'];

export function press(monitor: Monitor, key: Key): void {
	const {prompt} = monitor;
	monitor.messages.current = undefined;
	if (prompt && !overPrompts.includes(key)) {
		prompt.press(key);
		monitor.prompt = monitor.prompt?.closed ? undefined : monitor.prompt;
	} else {
		const binding = available(monitor).find(({keys}) => keys.includes(key));
		binding?.run(monitor, binding.keys.indexOf(key));
	}

	// Typing changes nothing that the next key could depend on, and a paste is thousands of keys.
	if (!monitor.prompt) {
		monitor.update(true);
	}

	monitor.host.requestFrame('key');
}

/** The keys for the footer, as key and word, the most useful first. */
export function footerKeys(monitor: Monitor): (readonly [string, string])[] {
	const context = contextOf(monitor);
	return available(monitor)
		.flatMap(({footer, footerIn}) => (footer && (footerIn?.includes(context) ?? true) ? [footer] : []))
		.sort((a, b) => a[0] - b[0])
		.map(([, key, word]) => [key, word]);
}

function available(monitor: Monitor): Binding[] {
	const context = contextOf(monitor);
	return bindings.filter(binding => (binding.in?.includes(context) ?? true) && (binding.when?.(monitor) ?? true));
}

function contextOf({sheets, focus, errors}: Monitor): KeyContext {
	return sheets.at(-1)?.name ?? (focus === 'errors' ? (errors.list ? 'log' : 'groups') : focus);
}
