#pragma once

#include "core/io/datasets/freiburg.h"
