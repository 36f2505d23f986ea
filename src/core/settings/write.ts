import * as z from 'zod/mini';
import { parseInput } from '../validation';
import { configureSource } from './configureCell';
import { checkSettings, type ISettings } from './livy';

export interface IWriteOptions {
  /** For `configure`: add `-f`, which replaces a running session. */
  force?: boolean;
}

const FORMATS = ['configure'] as const;

export function writeSettings(
  format: (typeof FORMATS)[number],
  settings: ISettings,
  options: IWriteOptions = {}
): string {
  parseInput(z.enum(FORMATS), format, 'format');
  checkSettings(settings);
  return configureSource(JSON.stringify(settings, null, 2), options.force ?? false);
}
