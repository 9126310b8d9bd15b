#pragma once

#include "core/io/datasets/victoria_park.h"
