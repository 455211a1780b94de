import { illegalArgument, messageOf } from '../../common/errors.ts';
import { member, type Json } from '../../json/value.ts';
import { numberIn } from '../files/spec.ts';
import { IMAGE_FORMATS, isImageFile } from '../image-files.ts';
import type { Port } from './network.ts';

/** How a picture becomes a network's input. */
export interface PixelRules {
  readonly channels: number;
  readonly height: number;
  readonly width: number;
  readonly hasChannelsLast: boolean;
  /** What the picture is scaled to before its middle is cut out: a box, or the length of its shorter side. */
  readonly scaled: { readonly height: number; readonly width: number } | number;
  readonly kernel: 'nearest' | 'lanczos3' | 'linear' | 'cubic';
  readonly scale: number;
  readonly means: readonly number[];
  readonly deviations: readonly number[];
}

/** By the numbers that configs have for them. */
const KERNELS = ['nearest', 'lanczos3', 'linear', 'cubic'] as const;
const IMAGENET = { image_mean: [0.485, 0.456, 0.406], image_std: [0.229, 0.224, 0.225] };
const MOST_PIXELS = 100_000_000;
/** From this size on, models that name a `crop_pct` take the whole picture. */
const UNCROPPED_FROM = 384;

/** Without a config, the picture is stretched to the input, from 0 to 1, and in colour standardized as for ImageNet. */
export function pixelRules({ name, shape }: Port, given: Json): PixelRules {
  if (shape.length !== 4) throw illegalArgument(`it has no [tokenizer.json], and its input [${name}] is no image`);
  const hasChannelsLast = (shape[3] ?? Infinity) <= 3 && (shape[1] ?? Infinity) > 3;
  const [channels = 3, fixedHeight, fixedWidth] = hasChannelsLast ? [shape[3], shape[1], shape[2]] : shape.slice(1);
  const config = given ?? (channels === 3 ? IMAGENET : {});
  const isOn = (flag: string): boolean => member(config, flag) !== false;
  const [size, crop] = [member(config, 'size'), isOn('do_center_crop') ? member(config, 'crop_size') : undefined];
  const share = numberIn(member(config, 'crop_pct'));
  const side = (json: Json | undefined, key: string): number | undefined =>
    numberIn(member(json, key) ?? member(json, 'shortest_edge') ?? json);
  const height = fixedHeight ?? side(crop, 'height') ?? side(size, 'height');
  const width = fixedWidth ?? side(crop, 'width') ?? side(size, 'width');
  if (height === undefined || width === undefined)
    throw illegalArgument('neither its network nor a [preprocessor_config.json] says how large its images are');

  let scaled: PixelRules['scaled'] = { height, width };
  if (share !== undefined) scaled = height < UNCROPPED_FROM ? Math.floor(height / share) : scaled;
  else if (member(size, 'height'))
    scaled = { height: side(size, 'height') ?? height, width: side(size, 'width') ?? width };
  else if (crop ?? member(size, 'shortest_edge')) scaled = side(size, 'height') ?? height;
  const perChannel = (key: string, neutral: number): number[] => {
    const values = [(isOn('do_normalize') ? member(config, key) : undefined) ?? neutral].flat();
    return Array.from({ length: channels }, (_, i) => Number(values[i] ?? values[0]));
  };
  return {
    ...{ channels, height, width, hasChannelsLast, scaled },
    kernel: KERNELS[numberIn(member(config, 'resample')) ?? 2] ?? 'cubic',
    scale: isOn('do_rescale') ? (numberIn(member(config, 'rescale_factor')) ?? 1 / 255) : 1,
    means: perChannel('image_mean', 0),
    deviations: perChannel('image_std', 1),
  };
}

export async function pixelsOf(file: Uint8Array, rules: PixelRules): Promise<Float32Array> {
  if (!isImageFile(file)) throw illegalArgument(`the image is not a ${IMAGE_FORMATS} file`);
  const bytes = await decode(file, rules).catch((error: unknown) => {
    throw illegalArgument(`the image cannot be decoded: ${messageOf(error)}`);
  });
  const { channels, hasChannelsLast, scale, means, deviations } = rules;
  const area = bytes.length / channels;
  const pixels = new Float32Array(bytes.length);
  for (let i = 0; i < bytes.length; i++) {
    const channel = i % channels;
    const at = hasChannelsLast ? i : channel * area + (i - channel) / channels;
    pixels[at] = (bytes[i] * scale - means[channel]) / deviations[channel];
  }
  return pixels;
}

async function decode(file: Uint8Array, { channels, height, width, scaled, kernel }: PixelRules): Promise<Buffer> {
  const { default: sharp } = await import('sharp');
  const box = typeof scaled === 'number' ? { height: scaled, width: scaled } : scaled;
  const [boxHeight, boxWidth] = [Math.max(box.height, height), Math.max(box.width, width)];
  return sharp(file, { limitInputPixels: MOST_PIXELS, autoOrient: true })
    .flatten({ background: 'white' })
    .resize(boxWidth, boxHeight, {
      fit: typeof scaled === 'number' ? 'cover' : 'fill',
      kernel,
      fastShrinkOnLoad: false,
    })
    .extract({ left: (boxWidth - width) >> 1, top: (boxHeight - height) >> 1, width, height })
    .toColourspace(channels === 1 ? 'b-w' : 'srgb')
    .raw({ depth: 'uchar' })
    .toBuffer();
}
