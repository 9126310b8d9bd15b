#pragma once

#include "core/io/datasets/keywords.h"
