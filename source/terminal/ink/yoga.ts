import {loadYoga} from 'yoga-layout/load';

/** Ink's layout engine. The stock module awaits it at its top level, which a chunk of the build cannot. */
const yoga = {};
export default yoga;

/** To be awaited before anything is rendered. */
export const inkReady: Promise<unknown> = loadYoga().then(loaded => Object.assign(yoga, loaded));
