#pragma once

#include "core/io/datasets/mrclam.h"
