#pragma once

#include "whittle/karhunen_loeve.hpp"

namespace whittle {

/// Throws an InputError unless the options ask for an expansion that a mesh of this size has.
void require_valid(const KarhunenLoeveOptions& options, PetscInt vertices);

}  // namespace whittle
