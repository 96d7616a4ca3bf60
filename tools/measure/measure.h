/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The parts of `make measure`. Each writes its plots and tables into the manual's @folder. */
#ifndef DOV_MEASURE_MEASURE_H
#define DOV_MEASURE_MEASURE_H

/* The paper's three codecs at its bit rates, which are also the order of the plots' colours. */
#define PAPER_LINES "amr:12.2", "speex:11", "silk:12"

void measure_speech(const char *folder);
void measure_start(const char *folder);
void measure_wide(const char *folder);
void measure_suppressors(const char *folder);
void measure_codecs(const char *folder);
void measure_faults(const char *folder);
void measure_detector(const char *folder);
void measure_distortion(const char *folder);
void measure_symbols(const char *folder);
void measure_picture(const char *folder);

#endif
