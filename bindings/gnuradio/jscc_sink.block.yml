id: jscc_sink
label: JSCC Sink
category: '[JSCC]'
flags: [python]

parameters:
-   id: folder
    label: Folder
    dtype: string
    default: pictures
-   id: input
    label: Input
    dtype: enum
    default: float
    options: [float, byte, frames]
    option_labels: [Soft symbols, Bytes or bits, Frames as PDUs]
    option_attributes:
        dtype: [float, byte, byte]
-   id: interval
    label: Update every (s)
    dtype: real
    default: '2'
-   id: station
    label: Station
    dtype: string
    default: ''
    hide: ${ 'none' if station else 'part' }
-   id: options
    label: Other options
    dtype: raw
    default: '{}'
    hide: part

inputs:
-   domain: stream
    dtype: ${ input.dtype }
    hide: ${ input == 'frames' }
-   domain: message
    id: frames
    hide: ${ input != 'frames' }

outputs:
-   domain: message
    id: pictures
    optional: true

asserts:
- ${ interval >= 0 }

templates:
    imports: import jscc_gnuradio
    make: |-
        jscc_gnuradio.Sink(${folder}, '${input}', ${interval}, {'station': ${station}, **${options}})

documentation: |-
    Finds the pictures in what a demodulator gives, and keeps a .jscc file and a PNG of each in a folder. Connect it right after clock and carrier recovery, without a slicer. Any scale, offset and polarity will do.

    Update every: how often the files are brought up to date. With 0 they are written when the flow graph stops.
    Other options: those of jscc receive, such as {'frequency': '434.25 MHz'}.
    pictures: a dictionary for each update, with the keys file, preview, sender, share, is_final, complete, layers_ok, layers_total and channel_estimate.

    The manual page jscc-radio(7) says more.

file_format: 1
