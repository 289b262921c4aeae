#pragma once

#include "petsc/shell.hpp"

namespace whittle {

/// Collective. One column at a time: anyone's matrix can multiply a vector, but not all a block.
void multiply_each(Mat matrix, bool transposed, ConstColumns inputs, Columns outputs);

/// Collective. The products and the diagonal of anyone's matrix, as it is now. If it is changed
/// later, they fail.
ShellDefinition definition_of(Mat matrix);

}  // namespace whittle
