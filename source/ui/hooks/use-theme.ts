import {createContext, useContext} from 'react';
import {type Theme, themeOf} from '../../terminal/line.ts';

export const ThemeContext = createContext<Theme>(themeOf({colour: false, unicode: true}));

export function useTheme(): Theme {
	return useContext(ThemeContext);
}
