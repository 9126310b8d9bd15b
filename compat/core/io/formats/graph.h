#pragma once

#include "core/io/datasets/graph.h"
