/** @file
    Whittle's version. The build and the Python package read it from here. */
#ifndef WHITTLE_VERSION_H
#define WHITTLE_VERSION_H

/** The first of the version's three numbers. */
#define WHITTLE_VERSION_MAJOR 0
/** The second. Relink your programs when it changes. */
#define WHITTLE_VERSION_MINOR 2
/** The third. */
#define WHITTLE_VERSION_PATCH 0
/** The version as a string. */
#define WHITTLE_VERSION "0.2.0"

/** For the preprocessor: whether this is the given version or a later one. */
#define WHITTLE_VERSION_GE(major, minor, patch)                         \
  (WHITTLE_VERSION_MAJOR != (major)   ? WHITTLE_VERSION_MAJOR > (major) \
   : WHITTLE_VERSION_MINOR != (minor) ? WHITTLE_VERSION_MINOR > (minor) \
                                      : WHITTLE_VERSION_PATCH >= (patch))

#endif
