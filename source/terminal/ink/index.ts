// What the bundle of Ink holds.
export {Box, render, Text, useStdin} from 'ink';
export {inkReady} from './yoga.ts';
