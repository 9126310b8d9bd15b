#pragma once

#include "core/io/estimates/trajectory_reader.h"
