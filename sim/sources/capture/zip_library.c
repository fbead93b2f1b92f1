#include "sim/sources/capture/zip_library.h"

#ifdef PSIM_LIBZIP_SONAME
#include <dlfcn.h>
#include <string.h>

static bool find(void *handle, const char *name, void *function) {
    void *symbol = dlsym(handle, name);
    memcpy(function, (const void *)&symbol, sizeof symbol);
    return symbol;
}

bool psim_zip_load(psim_zip_library *library, const char *name, psim_problem *problem) {
    void *handle = dlopen(PSIM_LIBZIP_SONAME, RTLD_LAZY);
#define FIND(f) &&find(handle, "zip_" #f, (void *)&library->zip_##f)
    return (handle PSIM_ZIP_FUNCTIONS(FIND)) ||
           psim_fail(problem,
                     "%s: a zip archive needs libzip, which cannot be loaded (%s); install it, or "
                     "export the capture as VCD",
                     name, dlerror());
}
#else
bool psim_zip_load(psim_zip_library *library, const char *name, psim_problem *problem) {
    (void)name, (void)problem;
#define ADDRESS(f) zip_##f,
    *library = (psim_zip_library){PSIM_ZIP_FUNCTIONS(ADDRESS)};
    return true;
}
#endif
