"""Sends a picture through noise and opens it with Pillow, as a user of the installation would."""
import jscc
from PIL import Image

original = Image.effect_mandelbrot((320, 240), (-2.2, -1.2, 1.0, 1.2), 60)
air = jscc.transmit(jscc.encode(original, psnr=40, channel="bsc:0.05"))
jscc.read(jscc.channel(air, "bsc:0.05")).save("heard.jscc")
with Image.open("heard.jscc") as heard:
    assert jscc.compare(original, heard).psnr > 39
    print(jscc.__file__, heard.format, heard.size, heard.report.channel_estimate)
