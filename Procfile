web: seaspec-dashboard --address 0.0.0.0 --port $PORT --no-browser
