#pragma once

#include "core/io/datasets/ntnu.h"
