"""Readers of the files that ADCPs, velocimeters and pressure loggers write.

A Doppler instrument's reader hands on one `Record` a burst (bursts.py), with an [adcp] table of what the
file says about the head. profiler.py turns that, or the same table in a setup file, into beam sensors, and
velocimeter.py serves instruments that measure at one point. sets.py keeps a file with its companions, and
agreement.py holds one sensor against another.
"""
