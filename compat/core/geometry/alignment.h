#pragma once

#include "core/math/alignment.h"
