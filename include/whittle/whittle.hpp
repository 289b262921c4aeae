#pragma once

#include "whittle/error.hpp"
#include "whittle/karhunen_loeve.hpp"
#include "whittle/mesh.hpp"
#include "whittle/prior.hpp"
