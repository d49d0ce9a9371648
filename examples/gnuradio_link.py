#!/usr/bin/python3
"""A BPSK link in GNU Radio, with noise, a carrier offset and a clock offset.

    jscc transmit photo.jscc sent.bits
    gnuradio_link.py sent.bits heard.f32
    jscc receive -o pictures heard.f32

For a real link, put a radio's sink after modulator() and its source before demodulator().
"""

import argparse
import math

from gnuradio import analog, blocks, channels, digital, filter, gr

SAMPLES_PER_SYMBOL = 4
ROLL_OFF = 0.35


def pulse(gain: float) -> list[float]:
    return list(filter.firdes.root_raised_cosine(gain, SAMPLES_PER_SYMBOL, 1, ROLL_OFF,
                                                 11 * SAMPLES_PER_SYMBOL))


def modulator() -> list[gr.basic_block]:
    """From packed bits to samples of unit power. No framing or differential coding is needed."""
    return [blocks.unpack_k_bits_bb(8),
            digital.chunks_to_symbols_bc([-1, 1]),
            filter.interp_fir_filter_ccf(SAMPLES_PER_SYMBOL, pulse(SAMPLES_PER_SYMBOL))]


def demodulator() -> list[gr.basic_block]:
    """To a float for each symbol. The loops are narrow, since the signal is barely above noise."""
    return [filter.fir_filter_ccf(1, pulse(1)),
            analog.agc_cc(1e-3, 1, 1),
            digital.symbol_sync_cc(digital.TED_SIGNAL_TIMES_SLOPE_ML, SAMPLES_PER_SYMBOL,
                                   loop_bw=0.002, damping_factor=1.5, ted_gain=0.25,
                                   max_deviation=0.005),
            digital.costas_loop_cc(0.005, 2),
            blocks.complex_to_real()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sent", help="the output of jscc transmit, in the format bits")
    parser.add_argument("heard", help="the demodulator's symbols, as float32")
    parser.add_argument("--snr", type=float, default=3, help="Es/N0 in dB (default: 3)")
    parser.add_argument("--clock-offset", type=float, default=100, help="in ppm (default: 100)")
    parser.add_argument("--carrier-offset", type=float, default=0.001,
                        help="as a share of the symbol rate (default: 0.001)")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()

    channel = channels.channel_model(
        noise_voltage=math.sqrt(SAMPLES_PER_SYMBOL / 10**(options.snr / 10)),
        frequency_offset=options.carrier_offset / SAMPLES_PER_SYMBOL,
        epsilon=1 + options.clock_offset / 1e6, noise_seed=options.seed)
    graph = gr.top_block()
    graph.connect(blocks.file_source(gr.sizeof_char, options.sent), *modulator(), channel,
                  *demodulator(), blocks.file_sink(gr.sizeof_float, options.heard))
    graph.run()


if __name__ == "__main__":
    main()
