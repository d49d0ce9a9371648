radio_libair_la_SOURCES += \
	radio/channel/sideband.c radio/channel/sideband.h \
	radio/modem/baseband.c radio/modem/baseband.h \
	radio/modem/beacon.c radio/modem/beacon.h \
	radio/modem/delivery.c radio/modem/delivery.h \
	radio/modem/doppler.c radio/modem/doppler.h \
	radio/modem/echoes.c radio/modem/echoes.h \
	radio/modem/equaliser.c radio/modem/equaliser.h \
	radio/modem/fft.c radio/modem/fft.h \
	radio/modem/frame.c radio/modem/frame.h \
	radio/modem/lowpass.c radio/modem/lowpass.h \
	radio/modem/matrix.c radio/modem/matrix.h \
	radio/modem/noise.c radio/modem/noise.h \
	radio/modem/notch.c radio/modem/notch.h \
	radio/modem/peaks.c radio/modem/peaks.h \
	radio/modem/refine.c radio/modem/refine.h \
	radio/modem/acquisition.c radio/modem/acquisition.h \
	radio/modem/modem.h radio/modem/phasor.h radio/modem/window.h \
	radio/modem/demodulator.c radio/modem/modulator.c
