/** The version in package.json; a test keeps the two equal. */
export const BALLAST_VERSION = '0.1.0';
