#include "viewer/animation.h"

#include "sim/support/image.h"
#include "sim/support/outfile.h"
#include "viewer/history/snapshot.h"

#include <gif_lib.h>
#include <stdlib.h>

enum {
    PICTURES = 101, /* both ends of the span */
    DELAY_CS = 4,
    LAST_DELAY_CS = 100,
    ENLARGEMENT = 4,
    SHADES = 256,
    WIDEST = PSIM_MAX_COLUMNS * ENLARGEMENT
};

static int write_bytes(GifFileType *gif, const GifByteType *bytes, int count) {
    return (int)fwrite(bytes, 1, (size_t)count, gif->UserData);
}

static bool put_header(GifFileType *gif, const psim_glass_kind *glass, int width, int height) {
    GifColorType shades[SHADES];
    for (int i = 0; i < SHADES; i++) {
        uint8_t rgb[3];
        psim_panel_colour(glass->shades, (uint8_t)i, rgb);
        shades[i] = (GifColorType){rgb[0], rgb[1], rgb[2]};
    }
    const ColorMapObject palette = {.ColorCount = SHADES, .BitsPerPixel = 8, .Colors = shades};
    static const char looper[] = "NETSCAPE2.0";
    static const GifByteType for_ever[] = {1, 0, 0};
    EGifSetGifVersion(gif, true);
    return EGifPutScreenDesc(gif, width, height, 8, 0, &palette) &&
           EGifPutExtensionLeader(gif, APPLICATION_EXT_FUNC_CODE) &&
           EGifPutExtensionBlock(gif, sizeof looper - 1, looper) &&
           EGifPutExtensionBlock(gif, sizeof for_ever, for_ever) && EGifPutExtensionTrailer(gif);
}

/* A picture with fewer lines than the tallest, after a change of MUX, has clear glass below. */
static bool put_picture(GifFileType *gif, const psim_frame *picture, int delay) {
    const GraphicsControlBlock control = {DISPOSE_DO_NOT, false, delay, NO_TRANSPARENT_COLOR};
    GifByteType block[4];
    const int size = (int)EGifGCBToExtension(&control, block);
    bool ok = EGifPutExtension(gif, GRAPHICS_EXT_FUNC_CODE, size, block) &&
              EGifPutImageDesc(gif, 0, 0, gif->SWidth, gif->SHeight, false, NULL);
    for (unsigned y = 0; ok && y < (unsigned)gif->SHeight; y++) {
        GifPixelType line[WIDEST] = {0};
        const unsigned row = y / ENLARGEMENT;
        for (unsigned x = 0;
             row < picture->height && x < picture->width * ENLARGEMENT && x < WIDEST; x++)
            line[x] = picture->pixels[row * picture->width + x / ENLARGEMENT];
        ok = EGifPutLine(gif, line, gif->SWidth);
    }
    return ok;
}

static bool write_gif(FILE *stream, const psim_glass_kind *glass, const psim_frame *pictures,
                      unsigned width, unsigned height) {
    int error = 0;
    GifFileType *gif = EGifOpen(stream, write_bytes, &error);
    if (!gif)
        return false;
    bool ok = put_header(gif, glass, (int)width * ENLARGEMENT, (int)height * ENLARGEMENT);
    for (int i = 0; ok && i < PICTURES; i++)
        ok = put_picture(gif, &pictures[i], i + 1 < PICTURES ? DELAY_CS : LAST_DELAY_CS);
    return EGifCloseFile(gif, &error) && ok;
}

static bool save_pictures(const psim_glass_kind *glass, const psim_frame *pictures,
                          const char *path, psim_problem *problem) {
    unsigned width = 0, height = 0;
    for (int i = 0; i < PICTURES; i++) {
        width = pictures[i].width > width ? pictures[i].width : width;
        height = pictures[i].height > height ? pictures[i].height : height;
    }
    if (!glass || width == 0 || width * ENLARGEMENT > WIDEST)
        return psim_fail(problem, "%s: there is no panel to show; add a chip with --chip", path);
    psim_outfile *file = psim_outfile_open(path, problem);
    if (!file)
        return false;
    /* After a write error, the commit fails and says why. */
    if (write_gif(psim_outfile_stream(file), glass, pictures, width, height) ||
        ferror(psim_outfile_stream(file)))
        return psim_outfile_commit(file, problem);
    psim_outfile_discard(file);
    return psim_fail(problem, "%s: out of memory", path);
}

bool animation_save(history *past, const animation *film, const char *path, psim_problem *problem) {
    psim_frame *pictures = malloc(PICTURES * sizeof *pictures);
    if (!pictures)
        return psim_fail(problem, "%s: out of memory", path);
    const psim_time step = (film->to - film->from) / (PICTURES - 1);
    for (unsigned i = 0; i < PICTURES; i++) {
        snapshot shot;
        history_seek(past, moment_at(i + 1 < PICTURES ? film->from + i * step : film->to));
        snapshot_take(&shot, past->board, film->chip);
        snapshot_picture(&shot, film->logical, &pictures[i]);
    }
    const psim_glass_kind *glass =
        film->chip == PSIM_NO_CHIP ? NULL : past->outline.chips[film->chip].part->glass;
    const bool saved = save_pictures(glass, pictures, path, problem);
    free(pictures);
    return saved;
}
