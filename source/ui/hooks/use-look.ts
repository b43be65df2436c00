import {createContext, useContext} from 'react';
import {type Look, lookOf} from '../../terminal/line.ts';

export const LookContext = createContext<Look>(lookOf({colour: false, unicode: true}));

export function useLook(): Look {
	return useContext(LookContext);
}
