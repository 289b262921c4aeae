/* Whittle's version. The build and the Python package read it from here. */
#ifndef WHITTLE_VERSION_H
#define WHITTLE_VERSION_H

#define WHITTLE_VERSION_MAJOR 0
#define WHITTLE_VERSION_MINOR 1
#define WHITTLE_VERSION_PATCH 0
#define WHITTLE_VERSION "0.1.0"

/* For #if: whether this is the given version or a later one. */
#define WHITTLE_VERSION_GE(major, minor, patch)                         \
  (WHITTLE_VERSION_MAJOR != (major)   ? WHITTLE_VERSION_MAJOR > (major) \
   : WHITTLE_VERSION_MINOR != (minor) ? WHITTLE_VERSION_MINOR > (minor) \
                                      : WHITTLE_VERSION_PATCH >= (patch))

#endif
