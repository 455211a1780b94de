import { Option } from 'commander';

export const MODELS_FLAG = [
  '--models <folder>',
  "folder that holds the models (default: ballast/models in the user's cache)",
] as const;
export const CONFIG_FLAG = ['--config <file>', 'YAML file of settings'] as const;
export const CA_FLAG = [
  '--ca <file>',
  "a PEM file of the authorities that the server's certificate is checked against",
] as const;

export function choice(flag: string, description: string, choices: readonly string[]): Option {
  return new Option(flag, description).choices(choices);
}
