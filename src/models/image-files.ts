const SIGNATURES = /^(\xff\xd8\xff|\x89PNG\r\n|GIF8[79]a|RIFF[^]{4}WEBP|II\*\0|MM\0\*|[^]{4}ftypavi[fs])/;

export const IMAGE_FORMATS = 'JPEG, PNG, GIF, WebP, TIFF or AVIF';
export const LARGEST_IMAGE_FILE = 20 * 1024 ** 2;

/** Whether a file starts as one of the formats that are decoded. */
export function isImageFile(bytes: Uint8Array): boolean {
  return SIGNATURES.test(String.fromCharCode(...bytes.subarray(0, 12)));
}
