#pragma once

#include "core/io/datasets/corke.h"
