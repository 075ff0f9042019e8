/* flyback: a late-1990s multisync CRT monitor, for emulators and other hosts. C99.
 *
 * Monitors share no state. One thread at a time may use each; different ones may be used at once.
 * Functions that return a status give FLYBACK_ERROR for bad input, change nothing, and leave the
 * cause in flyback_error(). No pointer that is passed in is kept after the call. */
#ifndef FLYBACK_H
#define FLYBACK_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct flyback_monitor flyback_monitor;

typedef enum flyback_status {
  FLYBACK_OK = 0,
  FLYBACK_ERROR = -1,
  FLYBACK_NACK = 1 /* A chip refused a byte. That is its answer, not a fault. */
} flyback_status;

/* The order of each pixel's bytes in memory. Alpha is written as 255. It is ignored in a frame,
 * except in the two formats that say otherwise. */
typedef enum flyback_format {
  FLYBACK_BGRA = 0, /* XRGB8888 on a little-endian processor. The quickest to draw into. */
  FLYBACK_RGBA = 1,
  FLYBACK_RGB = 2,
  /* For the picture only: four half floats of linear light, aligned to 4 bytes. 1.0 is sRGB's
   * white, and the primaries are sRGB's, so a channel may be over 1 or under 0. Alpha is 1. */
  FLYBACK_RGBA_HALF = 16,
  /* The rest are for the frame only. This is one 16-bit word, with red in its top five bits. */
  FLYBACK_RGB565 = 17,
  /* With straight alpha, and shown over black. */
  FLYBACK_BGRA_OVER_BLACK = 18,
  FLYBACK_RGBA_OVER_BLACK = 19
} flyback_format;

typedef struct flyback_image {
  void* pixels; /* The top row. */
  int width;
  int height;
  ptrdiff_t stride; /* Bytes from one row to the next; 0 for packed rows. */
  int format;       /* A flyback_format. */
} flyback_image;

typedef struct flyback_mode {
  int width; /* Of the frames that it takes. */
  int height;
  double field_hz;
  double line_khz;
  int interlaced;
} flyback_mode;

/* A row of the table of keys, for a host that builds controls from it. Its texts last for ever. */
typedef struct flyback_key {
  const char* name;
  const char* label; /* A few plain words, to put beside its control. */
  const char* help;
  const char* unit;           /* "" if it has none. */
  const char* const* choices; /* Ends with NULL. It is NULL itself for a number or a text. */
  double lowest;              /* These two differ only for a number. */
  double highest;
  const char* usual; /* Its value in the default preset. */
} flyback_key;

const char* flyback_version(void);
/* The keys, from index 0. NULL past the last. */
const flyback_key* flyback_key_at(int index);

/* From a preset's name (NULL for the default), or from the text of a monitor file. `threads` is 1
 * to 256, the caller's included. On failure they return NULL, and write the cause to `error` unless
 * that is NULL. */
flyback_monitor* flyback_open(const char* preset, int threads, char* error, size_t error_size);
flyback_monitor* flyback_open_toml(const char* toml, int threads, char* error, size_t error_size);
/* From a preset's name or the path of a monitor file, as `--monitor` takes them. */
flyback_monitor* flyback_open_file(const char* path, int threads, char* error, size_t error_size);
/* A number of threads that suits this machine, for a host that has work of its own. */
int flyback_usual_threads(void);
void flyback_close(flyback_monitor* monitor);

/* Why the last call that failed did so. Valid until the next call on this monitor. */
const char* flyback_error(const flyback_monitor* monitor);

/* The monitor comes on, warm and locked, at the first draw, transfer or button. A mode that is set
 * after that takes up to 1.5 s to lock, as on the real thing. */

/* "WxH@HZ", or a modeline. */
flyback_status flyback_set_mode(flyback_monitor* monitor, const char* mode);
/* Sets a mode of this size if the monitor can scan one, and otherwise its preferred mode. */
flyback_status flyback_choose_mode(flyback_monitor* monitor, int width, int height);
flyback_status flyback_get_mode(flyback_monitor* monitor, flyback_mode* mode);

/* Any key of a monitor file, such as "controls.contrast", "60". */
flyback_status flyback_set(flyback_monitor* monitor, const char* key, const char* value);
/* Puts a key back as it was opened. */
flyback_status flyback_reset(flyback_monitor* monitor, const char* key);

/* A write to a 7-bit address, then a repeated start and a read. Either count may be 0. */
flyback_status flyback_i2c(flyback_monitor* monitor, int address, const uint8_t* write,
                           size_t write_count, uint8_t* read, size_t read_count);

/* "menu", "up", "down", "left", "right", "back", "auto", "degauss" or "power". */
flyback_status flyback_press(flyback_monitor* monitor, const char* button);
/* 1 while the menu is on the screen, so that a host knows whose its arrow keys are. Otherwise 0. */
int flyback_menu_is_open(const flyback_monitor* monitor);

/* Shows `frame`, which has the mode's size, and draws the monitor into `picture`, which may have
 * any. Only differences of `time_s` count. A step back in time counts as one field forward. */
flyback_status flyback_draw(flyback_monitor* monitor, const flyback_image* frame, double time_s,
                            const flyback_image* picture);

/* The same for a frame of any size, which is framed as `flyback render` would frame it. That
 * chooses the mode too, unless one has been set. */
flyback_status flyback_show(flyback_monitor* monitor, const flyback_image* frame, double time_s,
                            const flyback_image* picture);
/* The picture's size for what a user would type after `--size`: "1440x1080", "1080p" or "x720".
 * "auto" is the size that `flyback render` would choose. A side that is left open may follow from
 * the shape of `frame`, or if that is NULL, of the frames that were shown or looked at. */
flyback_status flyback_picture_size(flyback_monitor* monitor, const char* size,
                                    const flyback_image* frame, int* width, int* height);
/* An option of the command line that frames the source, without its dashes: "fit", "cover". */
flyback_status flyback_set_option(flyback_monitor* monitor, const char* name, const char* value);
/* A key or an option as a user types it: "look.mask=80", "fit=cover", or a switch alone: "fill". */
flyback_status flyback_apply(flyback_monitor* monitor, const char* setting);

/* The next frame stands alone, with no afterglow of those before, as after a seek or for a still.
 */
flyback_status flyback_start_afresh(flyback_monitor* monitor);

/* These five are for a host that converts a film, with the options of flyback_show(). */

/* Of the source, or 0 if it is not known. At 25 and 50, a `link.standard` of auto is PAL. */
flyback_status flyback_set_frame_rate(flyback_monitor* monitor, double frames_per_s);
/* Looks for pixel art and black bars in a frame from anywhere in the film, without showing it.
 * Setting an option forgets what was found. */
flyback_status flyback_look_ahead(flyback_monitor* monitor, const flyback_image* frame);
/* As flyback_show() for a picture of this size, but draws nothing. A monitor that is exposed to
 * the two seconds before a part of a film draws that part as it would in the whole film. */
flyback_status flyback_expose(flyback_monitor* monitor, const flyback_image* frame, double time_s,
                              int width, int height);
/* As flyback_show(), into packed planes of Y', Cb and Cr: 4:2:0 in BT.709's limited range, sited in
 * the centre, and filtered so that the mask leaves no stripes. Both sides must be even, and
 * `planes` has width * height * 3 / 2 bytes. */
flyback_status flyback_show_yuv420(flyback_monitor* monitor, const flyback_image* frame,
                                   double time_s, int width, int height, uint8_t* planes);

/* The presets, from index 0, which is the default. NULL past the last. */
const char* flyback_preset(int index);

/* These three give text that is valid until the next call on this monitor. */

/* A key as it is now, the menu's adjustments included. NULL on failure. */
const char* flyback_get(flyback_monitor* monitor, const char* key);
/* A line "key=value" for each key that is not as it was opened. */
const char* flyback_changes(flyback_monitor* monitor);
/* One line for the user, if the last picture lacks scan lines that were asked for; or "". */
const char* flyback_note_on_lines(flyback_monitor* monitor);
/* What the chip made of each byte of the last flyback_i2c(), a line for each. */
const char* flyback_i2c_commentary(const flyback_monitor* monitor);

/* Most of the chips cannot be read. This is the last byte that the firmware or flyback_i2c() sent
 * to a register by itself, or -1. */
int flyback_last_written(const flyback_monitor* monitor, int address, int subaddress);

/* A visible line of the field that was last drawn, at a probe that `flyback list probes` names: one
 * value for each pixel clock, from H-sync. `count` gets their number, of which at most `capacity`
 * are written. */
flyback_status flyback_scope(flyback_monitor* monitor, const char* probe, int line, float* values,
                             size_t capacity, size_t* count);

#ifdef __cplusplus
}
#endif

#endif
