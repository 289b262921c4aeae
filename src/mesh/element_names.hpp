#pragma once

#include "petsc/options.hpp"
#include "whittle/space.hpp"

namespace whittle {

inline const Names<Element> element_names{
    {"p1", Element::p1}, {"p2", Element::p2}, {"q1", Element::q1}, {"p0", Element::p0}};

}  // namespace whittle
