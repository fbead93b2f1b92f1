/* What the formats that are zip archives share: sigrok's .sr and DSView's .dsl. */
#ifndef PSIM_SOURCES_CAPTURE_ARCHIVE_H
#define PSIM_SOURCES_CAPTURE_ARCHIVE_H

#include "sim/sources/capture/inflate.h"
#include "sim/sources/capture/reader.h"

/* Sets the reader's `format`, by the archive's members. */
bool psim_archive_identify(psim_reader *reader, psim_problem *problem);

typedef struct psim_archive psim_archive;

/* NULL sets `problem`. */
psim_archive *psim_archive_open(const psim_reader *reader, psim_problem *problem);
void psim_archive_close(psim_archive *zip);
bool psim_archive_has(psim_archive *zip, const char *name);

/* `section` counts from 1 those headings that match the glob; it is 0 before the first. */
typedef bool psim_setting_taker(psim_reader *reader, int section, const char *key,
                                const char *value, psim_problem *problem);
/* Reads a member that is an INI file. A line without `=` has an empty key. */
bool psim_archive_settings(psim_reader *reader, psim_archive *zip, const char *name,
                           const char *heading_glob, psim_setting_taker *take,
                           psim_problem *problem);

/* Samples that are kept in one member, or in several whose names end in a number. */
typedef struct {
    char stem[80];
    bool numbered;
    uint64_t next, end; /* the numbers that are left */
    psim_archive *zip;  /* that `file` is in */
    struct zip_file *file;
    psim_inflater *inflater; /* NULL where libzip unpacks the file */
    uint64_t size, done;     /* of that member, as stated and as read */
} psim_parts;

/* Finds the parts from `next` on, and adds their size to the reader's, up to its limit. */
bool psim_parts_measure(psim_reader *reader, psim_archive *zip, psim_parts *parts,
                        psim_problem *problem);
/* `*got` is less than `size` only at the end. */
bool psim_parts_read(psim_reader *reader, psim_archive *zip, psim_parts *parts,
                     unsigned char *block, size_t size, size_t *got, psim_problem *problem);
void psim_parts_close(psim_parts *parts);

#endif
