import {Box} from 'ink';
import {type ReactElement, useCallback} from 'react';
import {Footer} from './components/footer.tsx';
import {Header} from './components/header.tsx';
import {Lines} from './components/lines.tsx';
import {Panes} from './components/panes.tsx';
import {SheetPane} from './components/sheet-pane.tsx';
import {TooSmall} from './components/too-small.tsx';
import {useKeys} from './hooks/use-keys.ts';
import {LookContext} from './hooks/use-theme.ts';
import {press} from './keys/index.ts';
import type {Monitor} from './model/monitor.ts';

type Props = {readonly monitor: Monitor};

/** The whole screen, as the monitor's last `update` left it. */
export function App({monitor}: Props): ReactElement {
	const {size, look, banners, message, body, content} = monitor;
	const sheet = monitor.sheets.at(-1);
	useKeys(useCallback(key => press(monitor, key), [monitor]));
	return (
		<LookContext value={look}>
			{monitor.tooSmall ? (
				<TooSmall size={size} />
			) : (
				<Box flexDirection="column" width={size.columns} height={size.rows}>
					<Header monitor={monitor} />
					<Lines lines={banners} width={size.columns} />
					{sheet && content ? (
						<SheetPane
							content={content}
							choice={sheet.choice}
							area={{...body, height: body.height - (message ? 1 : 0)}}
						/>
					) : (
						<Panes monitor={monitor} />
					)}
					<Lines lines={message ? [message] : []} width={size.columns} />
					<Footer monitor={monitor} />
				</Box>
			)}
		</LookContext>
	);
}
