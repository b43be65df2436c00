import {useStdin} from 'ink';
import {useLayoutEffect} from 'react';
import {type Key, KeyDecoder} from '../../terminal/keys.ts';
import type {MouseAction} from '../../terminal/mouse.ts';

export type InputHandler = {press(key: Key): void; paste(text: string): void; point(action: MouseAction): void};

/** In place of Ink's `useInput`, which loses keys that arrive in one chunk. */
export function useKeys(input: InputHandler): void {
	const {stdin} = useStdin();
	useLayoutEffect(() => {
		const decoder = new KeyDecoder(key => input.press(key), {
			onPaste: text => input.paste(text),
			onMouse: action => input.point(action),
		});
		const onData = (text: string): void => decoder.write(text);
		stdin.on('data', onData);
		return () => void stdin.off('data', onData);
	}, [stdin, input]);
}
