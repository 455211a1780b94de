const SECRET_NAME = '[\\w.-]{0,64}(?:password|secret|token|api_?key|access_?key|authorization)[\\w.-]{0,64}';
/** The text may have been cut off inside the value. */
const SECRET_MEMBER = new RegExp(`("${SECRET_NAME}"\\s*:\\s*")(?:[^"\\\\]|\\\\.)*`, 'gi');
const SECRET_PARAMETER = new RegExp(`([?&;]${SECRET_NAME}=)[^&;]*`, 'gi');
const URL_PASSWORD = /(:\\?\/\\?\/[^\s"/:@]{0,256}:)[^\s"/]{0,1024}@/g;
const MASK = '***';

/** A body without the credentials that it may hold. */
export function maskedBody(text: string): string {
  return text.replace(SECRET_MEMBER, `$1${MASK}`).replace(URL_PASSWORD, `$1${MASK}@`);
}

/** The parameter `source` is a body, and shows as that. */
export function maskedUrl(url: string): string {
  return maskedBody(url.replace(SECRET_PARAMETER, `$1${MASK}`).replace(/([?&;]source=)[^&;]*/g, `$1${MASK}`));
}
