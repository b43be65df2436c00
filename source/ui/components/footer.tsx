import type {ReactElement} from 'react';
import {keyLine} from '../bars/footer.ts';
import {useSnapshot} from '../hooks/use-snapshot.ts';
import {Lines} from './lines.tsx';

type Props = {readonly width: number};

export function Message({width}: Props): ReactElement {
	const message = useSnapshot(screen => screen.message);
	return <Lines lines={message ? [message] : []} width={width} />;
}

export function Footer({width}: Props): ReactElement {
	const {keys, prompt} = useSnapshot(screen => screen.footer);
	return <Lines lines={[prompt ?? keys.flatMap(keyLine)]} width={width} />;
}
