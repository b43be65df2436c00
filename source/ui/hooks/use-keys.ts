import {useStdin} from 'ink';
import {useLayoutEffect} from 'react';
import {type Key, KeyDecoder} from '../../terminal/keys.ts';

/** In place of Ink's `useInput`, which loses keys that arrive in one chunk. */
export function useKeys(onKey: (key: Key) => void): void {
	const {stdin} = useStdin();
	useLayoutEffect(() => {
		const decoder = new KeyDecoder(onKey);
		const onData = (text: string): void => decoder.write(text);
		stdin.on('data', onData);
		return () => void stdin.off('data', onData);
	}, [stdin, onKey]);
}
