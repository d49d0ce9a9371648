id: jscc_source
label: JSCC Source
category: '[JSCC]'
flags: [python]

parameters:
-   id: picture
    label: Picture
    dtype: file_open
-   id: output
    label: Output
    dtype: enum
    default: packed
    options: [packed, bits, symbols]
    option_labels: [Packed bytes, A byte for each bit, Floats of +1 and -1]
    option_attributes:
        dtype: [byte, byte, float]
-   id: rate
    label: Bits for each pixel
    dtype: real
    default: '0'
-   id: channel
    label: Plan for channel
    dtype: string
    default: awgn:0
-   id: sender
    label: Sender
    dtype: string
    default: ''
    hide: ${ 'none' if sender else 'part' }
-   id: extra
    label: Top-up
    dtype: real
    default: '0'
    hide: ${ 'none' if extra else 'part' }
-   id: repeat
    label: Repeat
    dtype: bool
    default: 'False'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
-   id: settings
    label: Other settings
    dtype: raw
    default: '{}'
    hide: part
-   id: options
    label: Other options
    dtype: raw
    default: '{}'
    hide: part

outputs:
-   domain: stream
    dtype: ${ output.dtype }

asserts:
- ${ rate >= 0 }
- ${ extra >= 0 }

templates:
    imports: import jscc_gnuradio
    make: |-
        jscc_gnuradio.Source(
            ${picture}, '${output}', ${repeat},
            {'rate': ${rate} or None, 'channel': ${channel} or None, 'sender': ${sender} or None, **${settings}},
            {'extra': ${extra}, **${options}})

documentation: |-
    Encodes a picture and sends it. Connect it straight to the modulator: the stream has its own framing and error protection.

    Picture: any file that Pillow opens. A .jscc file is sent as it was planned.
    Bits for each pixel: all that goes on the air. With 0, the quality decides the length.
    Plan for channel: awgn:DB with Es/N0, bsc:P or erasure:P.
    Top-up: 0.5 sends half as much again as is planned.
    Other settings: those of jscc encode, such as {'quality': 60, 'packet_size': 255}.
    Other options: those of jscc transmit, such as {'order': 'progressive'}.

    The manual page jscc-radio(7) says more.

file_format: 1
