#include "sim/sources/capture/archive.h"

#include "sim/sources/capture/zip_library.h"
#include "sim/support/words.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_SETTINGS = 1 << 20, MAX_GIB = 16 };

struct psim_archive {
    psim_zip_library library;
    zip_t *archive;
};

static bool damaged(const psim_reader *reader, const char *why, psim_problem *problem) {
    return psim_fail(problem, "%s: the zip archive is damaged or cut short (%s)", reader->name,
                     why);
}

static bool open_stream(psim_archive *zip, const psim_reader *reader, psim_problem *problem) {
    const int descriptor = dup(fileno(reader->stream));
    int code = ZIP_ER_OPEN;
    zip->archive = descriptor < 0 ? NULL : zip->library.zip_fdopen(descriptor, 0, &code);
    if (zip->archive)
        return true;
    if (descriptor >= 0)
        close(descriptor);
    zip_error_t error;
    zip->library.zip_error_init_with_code(&error, code);
    damaged(reader, zip->library.zip_error_strerror(&error), problem);
    zip->library.zip_error_fini(&error);
    return false;
}

psim_archive *psim_archive_open(const psim_reader *reader, psim_problem *problem) {
    psim_archive *zip = malloc(sizeof *zip);
    if (!zip)
        psim_fail(problem, "out of memory");
    else if (psim_zip_load(&zip->library, reader->name, problem) &&
             open_stream(zip, reader, problem))
        return zip;
    free(zip);
    return NULL;
}

void psim_archive_close(psim_archive *zip) {
    if (zip)
        zip->library.zip_discard(zip->archive);
    free(zip);
}

bool psim_archive_has(psim_archive *zip, const char *name) {
    return zip->library.zip_name_locate(zip->archive, name, 0) >= 0;
}

bool psim_archive_identify(psim_reader *reader, psim_problem *problem) {
    reader->foreign = true;
    psim_archive *zip = psim_archive_open(reader, problem);
    if (!zip)
        return false;
    if (psim_archive_has(zip, "metadata"))
        reader->format = &psim_sr_format;
    else if (psim_archive_has(zip, "header"))
        reader->format = &psim_dsl_format;
    else if (psim_archive_has(zip, "meta.json"))
        psim_fail(problem,
                  "%s: this is a .sal session of Saleae's Logic 2, whose format is not published; "
                  "there, use File > Export Raw Data, as CSV or binary",
                  reader->name);
    else
        psim_fail(problem,
                  "%s: this zip archive is neither a sigrok session nor DSView's; unpack it, and "
                  "name the capture in it",
                  reader->name);
    psim_archive_close(zip);
    return reader->format;
}

/* ---- Settings ---- */

/* `text` has room for the limit and two bytes more. */
static bool read_member(const psim_reader *reader, psim_archive *zip, const char *name, char *text,
                        psim_problem *problem) {
    if (!psim_archive_has(zip, name))
        return psim_fail(problem, "%s: this session has no '%s'", reader->name, name);
    zip_file_t *file = zip->library.zip_fopen(zip->archive, name, 0);
    if (!file)
        return damaged(reader, zip->library.zip_strerror(zip->archive), problem);
    const zip_int64_t length = zip->library.zip_fread(file, text, MAX_SETTINGS + 1);
    text[length < 0 ? 0 : length] = '\0';
    if (length < 0)
        damaged(reader, zip->library.zip_file_strerror(file), problem);
    else if (length > MAX_SETTINGS)
        psim_fail(problem, "%s: its '%s' is past the limit of %d bytes", reader->name, name,
                  MAX_SETTINGS);
    zip->library.zip_fclose(file);
    return length >= 0 && length <= MAX_SETTINGS;
}

bool psim_archive_settings(psim_reader *reader, psim_archive *zip, const char *name,
                           const char *heading_glob, psim_setting_taker *take,
                           psim_problem *problem) {
    char *text = malloc(MAX_SETTINGS + 2);
    if (!text)
        return psim_fail(problem, "out of memory");
    bool ok = read_member(reader, zip, name, text, problem);
    int section = 0;
    char *rest = NULL;
    for (char *line = text; ok && (line = strtok_r(line, "\n", &rest)) != NULL; line = NULL) {
        section += psim_glob_match(heading_glob, psim_trim(line));
        char *value = psim_split_at(line, '=');
        ok = take(reader, section, value ? psim_trim(line) : "", psim_trim(value ? value : line),
                  problem);
    }
    free(text);
    return ok;
}

/* ---- Samples ---- */

static bool find_part(psim_archive *zip, const psim_parts *parts, uint64_t number,
                      zip_stat_t *status) {
    char name[sizeof parts->stem + 32];
    snprintf(name, sizeof name, parts->numbered ? "%s%llu" : "%s", parts->stem,
             (unsigned long long)number);
    return (parts->numbered || number == 0) &&
           zip->library.zip_stat(zip->archive, name, 0, status) == 0;
}

static uint64_t count_members(psim_archive *zip, const char *stem) {
    uint64_t count = 0;
    for (zip_int64_t i = zip->library.zip_get_num_entries(zip->archive, 0); i-- > 0;) {
        const char *name = zip->library.zip_get_name(zip->archive, (zip_uint64_t)i, 0);
        count += name && strncmp(name, stem, strlen(stem)) == 0;
    }
    return count;
}

bool psim_parts_measure(psim_reader *reader, psim_archive *zip, psim_parts *parts,
                        psim_problem *problem) {
    zip_stat_t status;
    for (parts->end = parts->next; find_part(zip, parts, parts->end, &status); parts->end++)
        reader->size += (double)status.size;
    const uint64_t found = parts->end - parts->next;
    if (found == 0 || (parts->numbered && found < count_members(zip, parts->stem)))
        return psim_fail(problem, "%s: part %llu of its samples (%s) is missing", reader->name,
                         (unsigned long long)parts->end, parts->stem);
    return reader->size <= (double)MAX_GIB * 0x1p30 ||
           psim_fail(problem,
                     "%s: its samples expand past the limit of %d GiB; export it as VCD, which "
                     "holds only the changes",
                     reader->name, MAX_GIB);
}

static bool open_part(const psim_reader *reader, psim_archive *zip, psim_parts *parts, bool quickly,
                      psim_problem *problem) {
    zip_stat_t status;
    if (find_part(zip, parts, parts->next++, &status)) {
        if (quickly && status.comp_method == ZIP_CM_DEFLATE &&
            status.encryption_method == ZIP_EM_NONE)
            parts->inflater = psim_inflater_new(status.crc);
        parts->file = zip->library.zip_fopen_index(zip->archive, status.index,
                                                   parts->inflater ? ZIP_FL_COMPRESSED : 0);
        parts->zip = zip;
        parts->size = status.size;
        parts->done = 0;
    }
    return parts->file || damaged(reader, zip->library.zip_strerror(zip->archive), problem);
}

/* Has libzip unpack a doubtful part up to the same place, so that its verdict is the one that
 * counts. */
static bool open_part_again(const psim_reader *reader, psim_archive *zip, psim_parts *parts,
                            psim_problem *problem) {
    const uint64_t done = parts->done;
    psim_parts_close(parts);
    parts->next--;
    if (!open_part(reader, zip, parts, false, problem))
        return false;
    char block[1 << 14];
    for (zip_int64_t more = 1; parts->done < done; parts->done += (uint64_t)more) {
        const uint64_t left = done - parts->done;
        more =
            zip->library.zip_fread(parts->file, block, left < sizeof block ? left : sizeof block);
        if (more <= 0)
            return damaged(reader, zip->library.zip_file_strerror(parts->file), problem);
    }
    return true;
}

static int64_t read_packed(void *context, void *block, size_t size) {
    const psim_parts *parts = context;
    return parts->zip->library.zip_fread(parts->file, block, size);
}

bool psim_parts_read(psim_reader *reader, psim_archive *zip, psim_parts *parts,
                     unsigned char *block, size_t size, size_t *got, psim_problem *problem) {
    for (*got = 0; *got < size && (parts->file || parts->next < parts->end);) {
        if (!parts->file && !open_part(reader, zip, parts, true, problem))
            return false;
        zip_int64_t more = parts->inflater ? psim_inflater_read(parts->inflater, read_packed, parts,
                                                                block + *got, size - *got)
                                           : -1;
        if (more < 0 && parts->inflater && !open_part_again(reader, zip, parts, problem))
            return false;
        if (!parts->inflater)
            more = zip->library.zip_fread(parts->file, block + *got, size - *got);
        if (more < 0)
            return damaged(reader, zip->library.zip_file_strerror(parts->file), problem);
        if ((uint64_t)more > parts->size - parts->done)
            return damaged(reader, "it expands past its stated size", problem);
        parts->done += (uint64_t)more;
        *got += (size_t)more;
        reader->done += (double)more;
        if (more == 0)
            psim_parts_close(parts);
    }
    return true;
}

void psim_parts_close(psim_parts *parts) {
    if (parts->file)
        parts->zip->library.zip_fclose(parts->file);
    free(parts->inflater);
    parts->file = NULL;
    parts->inflater = NULL;
}
