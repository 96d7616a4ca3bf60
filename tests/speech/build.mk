# SPDX-License-Identifier: GPL-2.0-or-later
# Speech for the tests, made in $(BUILD)/speech from packages that Debian 12 and 13 both have. Each
# comes as NAME.wav and NAME.raw, at about -24 dBFS.
#
#   woman16  112 s at 16 kHz: studio prompts     woman  the same at 8 kHz
#   man16    24 s at 16 kHz: a book read aloud   man    the same at 8 kHz
#   short    3 s of that man at 8 kHz

SPEECH_PACKAGES := asterisk-core-sounds-en-g722 ffmpeg pocketsphinx-testdata sox
SPEECH := $(foreach name,woman16 woman man16 man short,$(BUILD)/speech/$(name).raw)
PROMPTS := /usr/share/asterisk/sounds/en_US_f_Allison

TEST_PACKAGES += $(SPEECH_PACKAGES)
TEST_NEEDS += speech

SPEECH_CPPFLAGS := -DSPEECH_FOLDER='"$(abspath $(BUILD))/speech"'
$(BUILD)/obj/tests/%.o: private DOV_CPPFLAGS += $(SPEECH_CPPFLAGS)
$(BUILD)/san/tests/%.o: private DOV_CPPFLAGS += $(SPEECH_CPPFLAGS)
lint-tidy/tests/%: private DOV_CPPFLAGS += $(SPEECH_CPPFLAGS)

$(BUILD)/speech/woman16.wav:
	$(Q)mkdir -p $(@D)
	$(Q)cat $(foreach name,instruct congrats echotest,$(PROMPTS)/demo-$(name).g722) | \
		ffmpeg -v error -f g722 -i - -t 112 -af volume=-7dB -bitexact -y $@

$(BUILD)/speech/man16.wav:
	$(Q)mkdir -p $(@D)
	$(Q)sox -D /usr/share/pocketsphinx/test/data/librivox/*.wav $@ highpass 80 trim 0 24

$(BUILD)/speech/%.wav: $(BUILD)/speech/%16.wav
	$(Q)sox -D $< -r 8000 $@

$(BUILD)/speech/short.wav: $(BUILD)/speech/man.wav
	$(Q)sox $< $@ trim 10.1 3

$(BUILD)/speech/%.raw: $(BUILD)/speech/%.wav
	$(Q)sox $< $@

.PHONY: speech
speech: $(SPEECH) $(SPEECH:.raw=.wav)
	@:

$(BUILD)/san/libunit.a $(BUILD)/obj/liblab.a $(BUILD)/tests/helper/wire: | speech
