/* Shows one second of a scrolling 320x240 picture on a monitor, and saves the last frame.
 *
 *   cc embed.c $(pkg-config --cflags --libs flyback) -o embed && ./embed
 */
#include <flyback.h>
#include <stdio.h>
#include <stdlib.h>

enum { kWidth = 960, kHeight = 720 };

static void paint(const flyback_image* frame, int scroll) {
  uint8_t* pixel = frame->pixels;
  for (int y = 0; y < frame->height; ++y) {
    for (int x = 0; x < frame->width; ++x) {
      const int square = ((x + scroll) / 20 + y / 20) % 8;
      for (int c = 0; c < 3; ++c) *pixel++ = square >> c & 1 ? 220 : 20;
    }
  }
}

static int save(const flyback_image* picture, const char* path) {
  FILE* file = fopen(path, "wb");
  if (!file) return 0;
  fprintf(file, "P6\n%d %d\n255\n", picture->width, picture->height);
  const size_t rows =
      fwrite(picture->pixels, 3 * (size_t)picture->width, (size_t)picture->height, file);
  return fclose(file) == 0 && rows == (size_t)picture->height;
}

static flyback_status show(flyback_monitor* monitor, const flyback_image* picture) {
  flyback_mode mode;
  if (flyback_choose_mode(monitor, 320, 240) || flyback_get_mode(monitor, &mode) ||
      flyback_set(monitor, "controls.contrast", "75")) {
    return FLYBACK_ERROR;
  }
  const flyback_image frame = {malloc(3 * (size_t)mode.width * (size_t)mode.height), mode.width,
                               mode.height, 0, FLYBACK_RGB};
  flyback_status status = FLYBACK_OK;
  for (int n = 0; n < 60 && status == FLYBACK_OK; ++n) {
    if (frame.pixels) paint(&frame, n);
    status = flyback_draw(monitor, &frame, n / mode.field_hz, picture);
    if (n == 30 && status == FLYBACK_OK) status = flyback_press(monitor, "menu");
  }
  free(frame.pixels);
  return status;
}

int main(void) {
  char error[256];
  flyback_monitor* monitor = flyback_open("arcade-20", 1, error, sizeof error);
  if (!monitor) {
    fprintf(stderr, "%s\n", error);
    return EXIT_FAILURE;
  }
  const flyback_image picture = {malloc((size_t)3 * kWidth * kHeight), kWidth, kHeight, 0,
                                 FLYBACK_RGB};
  int done = 0;
  if (show(monitor, &picture) != FLYBACK_OK) {
    fprintf(stderr, "%s\n", flyback_error(monitor));
  } else if ((done = save(&picture, "embed.ppm"))) {
    printf("flyback %s drew embed.ppm\n", flyback_version());
  } else {
    perror("embed.ppm");
  }
  free(picture.pixels);
  flyback_close(monitor);
  return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
