/* libzip's functions, loaded when a capture turns out to be a zip archive. Linked in, libzip and
 * its cryptography would be half of the start-up of every run. */
#ifndef PSIM_SOURCES_CAPTURE_ZIP_LIBRARY_H
#define PSIM_SOURCES_CAPTURE_ZIP_LIBRARY_H

#include "sim/support/problem.h"

#include <zip.h>

// clang-format off
#define PSIM_ZIP_FUNCTIONS(X) \
    X(discard) X(error_fini) X(error_init_with_code) X(error_strerror) X(fclose) X(fdopen) \
    X(file_strerror) X(fopen) X(fopen_index) X(fread) X(get_name) X(get_num_entries) \
    X(name_locate) X(stat) X(strerror)
// clang-format on

/* Each has the name and the type that libzip gives it. */
typedef struct {
#define PSIM_ZIP_MEMBER(name) __typeof__(zip_##name) *zip_##name;
    PSIM_ZIP_FUNCTIONS(PSIM_ZIP_MEMBER)
#undef PSIM_ZIP_MEMBER
} psim_zip_library;

/* It stays loaded. `name` is the capture's, for the problem. */
bool psim_zip_load(psim_zip_library *library, const char *name, psim_problem *problem);

#endif
