/* The version's macros agree with each other. */
#include <string.h>
#include <whittle/whittle.h>

#if !WHITTLE_VERSION_GE(0, 0, 9) || WHITTLE_VERSION_GE(WHITTLE_VERSION_MAJOR + 1, 0, 0) || \
    !WHITTLE_VERSION_GE(WHITTLE_VERSION_MAJOR, WHITTLE_VERSION_MINOR, WHITTLE_VERSION_PATCH)
#error WHITTLE_VERSION_GE is wrong
#endif

#define QUOTED(number) #number
#define DOTTED(major, minor, patch) QUOTED(major) "." QUOTED(minor) "." QUOTED(patch)

int main(void) {
  return strcmp(WHITTLE_VERSION,
                DOTTED(WHITTLE_VERSION_MAJOR, WHITTLE_VERSION_MINOR, WHITTLE_VERSION_PATCH)) != 0;
}
