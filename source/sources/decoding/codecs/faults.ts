import {Failure} from '../../../support/errors.ts';

export function cutOff(compression: string): Failure {
	return new Failure(`the ${compression} data is cut off (truncated)`);
}

export function damaged(compression: string, detail: string): Failure {
	return new Failure(`damaged ${compression} data: ${detail}`);
}
