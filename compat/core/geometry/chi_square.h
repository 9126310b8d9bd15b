#pragma once

#include "core/math/chi_square.h"
