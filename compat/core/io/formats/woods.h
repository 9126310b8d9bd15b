#pragma once

#include "core/io/datasets/woods.h"
