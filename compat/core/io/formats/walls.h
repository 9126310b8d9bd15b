#pragma once

#include "core/io/datasets/walls.h"
