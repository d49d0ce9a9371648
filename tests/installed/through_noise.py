"""Sends a picture through noise, as bits and as sound, as a user of the installation would."""
from pathlib import Path

import jscc
from PIL import Image

original = Image.effect_mandelbrot((320, 240), (-2.2, -1.2, 1.0, 1.2), 60)

air = jscc.transmit(jscc.encode(original, psnr=40, channel="bsc:0.05"))
jscc.read(jscc.channel(air, "bsc:0.05")).save("heard.jscc")
with Image.open("heard.jscc") as heard:
    psnr_from_bits = jscc.compare(original, heard).psnr
assert psnr_from_bits > 39, psnr_from_bits

sound = jscc.transmit_sound(jscc.encode(original, seconds=10), 8000)
(received,) = jscc.receive_sound(jscc.channel_sound(sound, 8000, "voice:10"), 8000)
psnr_from_sound = jscc.compare(original, jscc.decode(received)).psnr
assert psnr_from_sound > 34, psnr_from_sound

print(f"{Path(jscc.__file__).parent}: {psnr_from_bits:.1f} dB from bits, "
      f"{psnr_from_sound:.1f} dB from sound")
