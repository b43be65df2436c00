import {useStdin} from 'ink';
import {useLayoutEffect} from 'react';
import {type Key, KeyDecoder} from '../../terminal/keys.ts';

export type InputHandler = {press(key: Key): void};

/** In place of Ink's `useInput`, which loses keys that arrive in one chunk. */
export function useKeys(input: InputHandler): void {
	const {stdin} = useStdin();
	useLayoutEffect(() => {
		const decoder = new KeyDecoder(key => input.press(key));
		const onData = (text: string): void => decoder.write(text);
		stdin.on('data', onData);
		return () => void stdin.off('data', onData);
	}, [stdin, input]);
}
