/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Line plots as SVG: a legend above a grid of panels. */
#ifndef DOV_MEASURE_PLOT_H
#define DOV_MEASURE_PLOT_H

#include <stdbool.h>
#include <stdio.h>

/*
 * Only the horizontal axis shows its label. Without ticks if @step is 0. On a logarithmic axis,
 * @step is a factor.
 */
struct axis {
	const char *label;
	double min, max, step;
	bool log;
};

struct curve {
	int colour; /* counted from 0 */
	bool dashed;
	bool bare; /* a thin line without dots */
	int count;
	double x[2048], y[2048];
};

struct plot {
	FILE *file;
	int columns, panel_width, panel_height;
	int top, panels, legend_x;
	struct axis x, y; /* of the latest panel, whose frame follows */
	double left, right, upper, lower;
};

/* Starts @folder/@name, with room for a legend if asked. An error ends the program. */
struct plot plot_open(const char *folder, const char *name, int columns, int rows, int panel_height,
		      bool legend);
void plot_close(struct plot *plot);

/* A negative @colour is grey, for an entry that explains the dashes. */
void plot_legend(struct plot *plot, const char *text, int colour, bool dashed);
void plot_panel(struct plot *plot, const char *title, struct axis x, struct axis y);

void curve_add(struct curve *curve, double x, double y);
/* Draws in the latest panel. Points outside it are left out, so a zero on a logarithmic axis is. */
void plot_curve(struct plot *plot, const struct curve *curve);

#endif
