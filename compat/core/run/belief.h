#pragma once

#include "core/filter/belief.h"
