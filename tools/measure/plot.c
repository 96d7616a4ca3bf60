// SPDX-License-Identifier: GPL-2.0-or-later
#include <err.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "measure/plot.h"
#include "lab/support.h"

/* In pixels. */
#define WIDTH 840
#define LEGEND_HEIGHT 30
#define LETTER_WIDTH 7

/* From Okabe and Ito's palette, which stays distinct for the colour-blind. */
static const char *colour_name(int colour)
{
	static const char *const names[] = { "#0072b2", "#d55e00", "#009e73", "#cc79a7" };

	return colour < 0 ? "#555" : names[colour % ARRAY_SIZE(names)];
}

struct plot plot_open(const char *folder, const char *name, int columns, int rows, int panel_height,
		      bool legend)
{
	char *path = format("%s/%s", folder, name);
	struct plot plot = {
		fopen(path, "w"),
		columns,
		WIDTH / columns,
		panel_height,
		.top = legend ? LEGEND_HEIGHT : 0,
		.legend_x = 60,
	};
	int height = plot.top + rows * panel_height;

	if (!plot.file)
		err(1, "%s", path);
	free(path);
	fprintf(plot.file,
		"<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %d %d'"
		" font-family='sans-serif' font-size='11' fill='#222'>\n"
		"<rect width='100%%' height='100%%' fill='white'/>\n",
		WIDTH, height, WIDTH, height);
	return plot;
}

void plot_close(struct plot *plot)
{
	fputs("</svg>\n", plot->file);
	if (ferror(plot->file) || fclose(plot->file))
		errx(1, "a plot could not be written");
}

static void put_text(struct plot *plot, double x, double y, const char *style, const char *text)
{
	if (text)
		fprintf(plot->file, "<text x='%.0f' y='%.0f' %s>%s</text>\n", x, y, style, text);
}

static void start_path(struct plot *plot, const char *colour, double width, bool dashed)
{
	fprintf(plot->file, "<path fill='none' stroke='%s' stroke-width='%g'%s d='", colour, width,
		dashed ? " stroke-dasharray='5 3'" : " stroke-linejoin='round'");
}

void plot_legend(struct plot *plot, const char *text, int colour, bool dashed)
{
	start_path(plot, colour_name(colour), 2, dashed);
	fprintf(plot->file, "M%d 16h22'/>\n", plot->legend_x);
	put_text(plot, plot->legend_x + 27, 20, "font-size='12'", text);
	plot->legend_x += 42 + LETTER_WIDTH * (int)strlen(text);
}

/* From 0 at the axis' start to 1 at its end. */
static double place(const struct axis *axis, double value)
{
	if (axis->log)
		return log(value / axis->min) / log(axis->max / axis->min);
	return (value - axis->min) / (axis->max - axis->min);
}

static bool is_inside(const struct axis *axis, double value)
{
	return fabs(place(axis, value) - 0.5) < 0.5001;
}

static double pixel_x(const struct plot *plot, double x)
{
	return plot->left + place(&plot->x, x) * (plot->right - plot->left);
}

static double pixel_y(const struct plot *plot, double y)
{
	return plot->lower + place(&plot->y, y) * (plot->upper - plot->lower);
}

static void draw_ticks(struct plot *plot, const struct axis *axis)
{
	for (int i = 0; axis->step; i++) {
		double value = axis->log ? axis->min * pow(axis->step, i) :
					   (ceil(axis->min / axis->step - 1e-6) + i) * axis->step;
		char text[16];

		if (!is_inside(axis, value))
			break;
		snprintf(text, sizeof(text), "%g", value);
		start_path(plot, "#e2e2e2", 1, false);
		if (axis == &plot->x) {
			double x = pixel_x(plot, value);

			fprintf(plot->file, "M%.1f %.0fV%.0f'/>\n", x, plot->upper, plot->lower);
			put_text(plot, x, plot->lower + 14, "text-anchor='middle'", text);
		} else {
			double y = pixel_y(plot, value);

			fprintf(plot->file, "M%.0f %.1fH%.0f'/>\n", plot->left, y, plot->right);
			put_text(plot, plot->left - 5, y + 4, "text-anchor='end'", text);
		}
	}
}

void plot_panel(struct plot *plot, const char *title, struct axis x, struct axis y)
{
	int left = plot->panels % plot->columns * plot->panel_width;
	int top = plot->top + plot->panels / plot->columns * plot->panel_height;

	plot->panels++;
	plot->x = x;
	plot->y = y;
	plot->left = left + (y.step ? 52 : 20);
	plot->right = left + plot->panel_width - 20;
	plot->upper = top + 26;
	plot->lower = top + plot->panel_height - (x.label ? 40 : 20);
	draw_ticks(plot, &plot->x);
	draw_ticks(plot, &plot->y);
	start_path(plot, "#888", 1, false);
	fprintf(plot->file, "M%.0f %.0fH%.0fV%.0fH%.0fz'/>\n", plot->left, plot->upper, plot->right,
		plot->lower, plot->left);
	put_text(plot, plot->left, top + 19, "font-size='12' font-weight='bold'", title);
	put_text(plot, (plot->left + plot->right) / 2, plot->lower + 30, "text-anchor='middle'",
		 x.label);
}

void curve_add(struct curve *curve, double x, double y)
{
	if (curve->count == ARRAY_SIZE(curve->x))
		errx(1, "a curve has too many points");
	curve->x[curve->count] = x;
	curve->y[curve->count++] = y;
}

static bool is_shown(const struct plot *plot, const struct curve *curve, int i)
{
	return i >= 0 && is_inside(&plot->x, curve->x[i]) && is_inside(&plot->y, curve->y[i]);
}

void plot_curve(struct plot *plot, const struct curve *curve)
{
	const char *colour = colour_name(curve->colour);

	start_path(plot, colour, curve->bare ? 1.1 : 1.6, curve->dashed);
	for (int i = 0; i < curve->count; i++)
		if (is_shown(plot, curve, i))
			fprintf(plot->file, "%c%.1f %.1f", is_shown(plot, curve, i - 1) ? ' ' : 'M',
				pixel_x(plot, curve->x[i]), pixel_y(plot, curve->y[i]));
	fputs("'/>\n", plot->file);
	for (int i = 0; i < curve->count && !curve->bare; i++)
		if (is_shown(plot, curve, i))
			fprintf(plot->file,
				"<circle cx='%.1f' cy='%.1f' r='2.2' stroke='%s' fill='%s'/>\n",
				pixel_x(plot, curve->x[i]), pixel_y(plot, curve->y[i]), colour,
				curve->dashed ? "white" : colour);
}
