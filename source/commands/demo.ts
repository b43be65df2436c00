export {run} from './print.ts';
