#!/bin/sh
echo usage
