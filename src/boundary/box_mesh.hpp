#pragma once

#include "boundary/grading.hpp"

namespace whittle {

/// A mesh of the grading's whole box that has the outline's facets, unsplit, among its own.
Cells mesh_box_around(const Outline& outline, const Grading& grading);

}  // namespace whittle
