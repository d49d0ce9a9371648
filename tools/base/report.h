/* What several subcommands say alike about a file and its decode. */
#ifndef TOOLS_BASE_REPORT_H
#define TOOLS_BASE_REPORT_H

#include "tools/base/json.h"
#include "tools/base/text.h"

/* "9 of 14 layers decoded, about 27.1 dB, channel bsc:0.09" */
cli_phrase cli_describe_decode(const jscc_report *report);
/* "needs about 7 more packets", for a report whose `share_needed` is above 0. */
cli_phrase cli_describe_need(const jscc_report *report);
/* The first of these, and the second if there is any. */
cli_phrase cli_describe_outlook(const jscc_report *report);
/* "id 3", or "ids 3, 6 to 9"; empty where none is known. */
cli_phrase cli_describe_ids(const jscc_file *file);
/* The first fault of the container and how many follow; empty for a sound one. */
cli_phrase cli_describe_damage(const jscc_file *file);
/* "SNR 9.8 dB, tuning error -37 Hz" */
cli_phrase cli_describe_sound(double snr, double tuning_error);

/* The keys "sender", "taken" and "position". */
void cli_json_caption(const jscc_info *info);
void cli_json_sound(double snr, double tuning_error);
void cli_json_report(const jscc_report *report);
void cli_json_ids(const jscc_file *file);
void cli_json_damage(const jscc_file *file);

/* Air bits for each pixel. */
double cli_rate_of(const jscc_info *info);

#endif
